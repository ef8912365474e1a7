/*
 * Takes the place of wasm3's m3_exec_defs.h where the compiler makes no tail calls, as on the
 * Cortex-M0+. There, each operation would call the next and so deepen the C stack. Here it returns
 * to a loop that does, and the stack grows only with calls and loops, as on other cores.
 *
 * It comes before wasm3's headers, so it spells out their types. All names but ef_continuation are
 * theirs.
 */
#ifndef m3_exec_defs_h
#define m3_exec_defs_h

#include <stdint.h>

#if d_m3HasFloat
#error "The trampoline carries no floating-point register."
#endif

/* What one operation leaves for the next. */
typedef struct {
    void *const *pc;
    int64_t accumulator;
} ef_continuation;

struct M3MemoryHeader;

#define m3MemData(header) ((uint8_t *)((M3MemoryHeader *)(header) + 1))
#define m3MemRuntime(header) ((header)->runtime)
#define m3MemInfo(header) (&m3MemRuntime(header)->memory)

/* Four words, which all pass in registers. A call into a function starts with no turn. */
#define d_m3OpSig                                                                                  \
    void *const *_pc, uint32_t *_sp, struct M3MemoryHeader *_mem, ef_continuation *_turn
#define d_m3OpDefaultArgs 0
#define d_m3ClearRegisters
#define _r0 (_turn->accumulator)

#define d_m3RetSig static inline __attribute__((always_inline)) const void *
#define d_m3Op(name) __attribute__((nonnull)) static const void *op_##name(d_m3OpSig)

typedef const void *(*IM3Operation)(d_m3OpSig);

/*
 * An operation asks for the next by returning its turn, which is neither a trap nor a loop's name.
 * `_mem` holds throughout: the memory is at its limit from the start, so it never moves.
 */
d_m3RetSig RunCode(d_m3OpSig) {
    ef_continuation turn = {_pc, 0};
    const void *outcome;
    (void)_turn;
    do {
        outcome = ((IM3Operation)*turn.pc)(turn.pc + 1, _sp, _mem, &turn);
    } while (outcome == &turn);
    return outcome;
}

#define nextOpImpl() RunCode(_pc, _sp, _mem, 0)
#define jumpOpDirect(target) return (_turn->pc = (void *const *)(target), _turn)
#define nextOpDirect() return _turn ? (_turn->pc = _pc, _turn) : nextOpImpl()

#endif
