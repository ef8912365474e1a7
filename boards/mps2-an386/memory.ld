/* Memory map. The board has no flash: an SRAM holds the firmware, and the PSRAM holds the slots. */
MEMORY
{
    CODE  (rx)  : ORIGIN = 0x00000000, LENGTH = 4M
    RAM   (rw)  : ORIGIN = 0x20000000, LENGTH = 4M
    PSRAM (rw)  : ORIGIN = 0x21000000, LENGTH = 16M
}

ENTRY(mps2_reset)

SECTIONS
{
    .text : {
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
    } > CODE

    .ARM.exidx : { *(.ARM.exidx*) } > CODE

    .data : ALIGN(4) {
        ef_data_start = .;
        *(.data .data.*)
        . = ALIGN(4);
        ef_data_end = .;
    } > RAM AT > CODE

    .bss (NOLOAD) : {
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        ef_bss_end = .;
    } > RAM

    ef_code_start = ORIGIN(CODE);
    ef_data_image = LOADADDR(.data);
    ef_ram_end = ORIGIN(RAM) + LENGTH(RAM);
    ef_slots = ORIGIN(PSRAM);
}
