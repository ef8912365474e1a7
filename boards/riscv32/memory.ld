/*
 * Memory map. The machine has one memory of 32 MiB, and starts at its first address. Parts of it
 * stand in for the firmware's flash and for the slots. QEMU puts its device tree in the last 2 MiB.
 */
MEMORY
{
    CODE  (rx) : ORIGIN = 0x80000000, LENGTH = 4M
    RAM   (rw) : ORIGIN = 0x80400000, LENGTH = 4M
    SLOTS (rw) : ORIGIN = 0x80800000, LENGTH = 16M
}

ENTRY(virt_reset)

SECTIONS
{
    .text : {
        KEEP(*(.reset))
        *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    } > CODE

    .data : ALIGN(8) {
        ef_data_start = .;
        *(.data .data.* .sdata .sdata.*)
        . = ALIGN(8);
        ef_data_end = .;
    } > RAM AT > CODE

    .bss (NOLOAD) : {
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(8);
        ef_bss_end = .;
    } > RAM

    /* picolibc keeps errno in thread-local storage, but the start-up sets no thread pointer. */
    .tls : { *(.tdata .tdata.* .tbss .tbss.*) } > RAM
    ASSERT(SIZEOF(.tls) == 0, "Thread-local storage is not supported.")

    ef_code_start = ORIGIN(CODE);
    ef_data_image = LOADADDR(.data);
    ef_ram_end = ORIGIN(RAM) + LENGTH(RAM);
    ef_slots = ORIGIN(SLOTS);
}
