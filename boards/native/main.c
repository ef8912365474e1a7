/* The firmware as a POSIX process. Usage: firmware [FLASH_FILE] */
#define _GNU_SOURCE

#include "native.h"
#include "port.h"
#include "ram_flash.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static uint8_t *flash;
static uint32_t started_ms;

EF_REQUIRE_WHOLE_SECTORS(EF_RAM_FLASH_SECTOR_BYTES);

static ef_board board = {
    .name = EF_BOARD_NAME,
    .sector_bytes = EF_RAM_FLASH_SECTOR_BYTES,
    .slot_bytes = EF_SLOT_BYTES,
    .profile_bytes = EF_PROFILE_BYTES,
    .cost_unit = EF_COST_NONE,
};

const ef_board *ef_port_board(void) {
    return &board;
}

void ef_port_erase(uint32_t sector_offset) {
    ef_ram_flash_erase(flash + sector_offset);
}

void ef_port_program(uint32_t offset, const uint8_t *bytes, uint32_t count) {
    ef_ram_flash_program(flash + offset, bytes, count);
}

static uint32_t system_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000u + (uint32_t)(now.tv_nsec / 1000000);
}

uint32_t ef_port_milliseconds(void) {
    return system_milliseconds() - started_ms;
}

void ef_port_cost_start(void) {
}

uint32_t ef_port_cost_so_far(void) {
    return 0;
}

uint64_t ef_port_cost_stop(void) {
    return 0;
}

/* Maps the start of a file, or fresh memory if `path` is NULL. */
static ef_region map(uint32_t bytes, const char *path) {
    int file = -1;
    if (path) {
        file = open(path, O_RDWR);
        native_require(file >= 0, path);
        errno = EINVAL;
        native_require(lseek(file, 0, SEEK_END) >= (off_t)bytes, path);
    }
    const int flags = path ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS;
    void *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, file, 0);
    native_require(start != MAP_FAILED, "mmap");
    return (ef_region){start, bytes};
}

static void measure_program(void) {
#ifdef __linux__
    extern char __executable_start[], etext[], __data_start[], end[];
    board.firmware_bytes = (uint32_t)((uintptr_t)etext - (uintptr_t)__executable_start);
    board.static_bytes = (uint32_t)((uintptr_t)end - (uintptr_t)__data_start);
#endif
}

static void *run_firmware(void *unused) {
    (void)unused;
    native_take_ticks(true);
    ef_main();
}

int main(int argc, char **argv) {
    started_ms = system_milliseconds();
    flash = map(EF_RAM_FLASH_BYTES, argc > 1 ? argv[1] : NULL).start;
    board.flash = flash;
    board.arena = map(EF_RAM_BYTES - EF_STACK_BYTES, NULL);
    board.stack = map(EF_STACK_BYTES, NULL);
    measure_program();
    native_open_wires();
    native_take_ticks(false);
    native_start_ticks();

    /* A thread is the portable way to run on a stack whose bounds are known. */
    pthread_attr_t attributes;
    pthread_t thread;
    native_require(pthread_attr_init(&attributes) == 0 &&
                       pthread_attr_setstack(&attributes, board.stack.start, EF_STACK_BYTES) == 0 &&
                       pthread_create(&thread, &attributes, run_firmware, NULL) == 0,
                   "pthread_create");
    return pthread_join(thread, NULL);
}
