/* Validates code by the algorithm in the WebAssembly specification's appendix, with one change:
 * unreachable code is refused, since wasm3 miscounts its operands and no compiler needs it. */
#include "wasm/wasm3_config.h"

#include "wasm/validate_code.h"

#include "wasm/reader.h"

#include <m3_env.h>

/* Locals and operands. Even if all are i64, they fit wasm3's slots beside its constants. */
#define MAX_VALUES ((d_m3MaxFunctionSlots - d_m3MaxConstantTableSize) / 2 - 4)

/* wasm3 keeps each open block's result among the values. */
#define MAX_DEPTH (d_m3MaxFunctionStackHeight - MAX_VALUES - 2)

enum { NONE = c_m3Type_none, I32 = c_m3Type_i32, I64 = c_m3Type_i64 };

/* clang-format off */
enum {
    UNREACHABLE, NOP, BLOCK, LOOP, IF, ELSE, END = 0x0b, BR, BR_IF, BR_TABLE, RETURN, CALL,
    DROP = 0x1a, SELECT, LOCAL_GET = 0x20, LOCAL_SET, LOCAL_TEE, GLOBAL_GET, GLOBAL_SET,
    LAST_STORE = 0x3e, NO_RESULT = 0x40, I32_CONST, I64_CONST,
};

/* Ranges of opcodes that only pop and push values: loads, stores, comparisons and arithmetic. */
static const struct {
    uint8_t first, last, under, top, result;
} operators[] = {
    {0x28, 0x28, NONE, I32, I32}, {0x29, 0x29, NONE, I32, I64}, {0x2c, 0x2f, NONE, I32, I32},
    {0x30, 0x35, NONE, I32, I64}, {0x36, 0x36, I32, I32, NONE}, {0x37, 0x37, I32, I64, NONE},
    {0x3a, 0x3b, I32, I32, NONE}, {0x3c, 0x3e, I32, I64, NONE}, {0x45, 0x45, NONE, I32, I32},
    {0x46, 0x4f, I32, I32, I32},  {0x50, 0x50, NONE, I64, I32}, {0x51, 0x5a, I64, I64, I32},
    {0x67, 0x69, NONE, I32, I32}, {0x6a, 0x78, I32, I32, I32},  {0x79, 0x7b, NONE, I64, I64},
    {0x7c, 0x8a, I64, I64, I64},  {0xa7, 0xa7, NONE, I64, I32}, {0xac, 0xad, NONE, I32, I64},
};
/* clang-format on */

typedef struct {
    uint8_t opcode;
    uint8_t result;
    uint8_t height; /* The height of the value stack when the block began. */
} block;

typedef struct {
    ef_wasm_reader code;
    const M3Module *module;
    uint32_t locals; /* How many; they lie at the bottom of `values`. */
    uint32_t height;
    uint32_t depth;
    uint32_t max_depth;
    bool unreachable;
    uint8_t values[MAX_VALUES];
    block blocks[MAX_DEPTH + 1]; /* The first is the function's body. */
} checker;

static bool expect(checker *c, bool condition) {
    return ef_wasm_expect(&c->code, condition);
}

/* Reads an index. One that is not below `count` marks the code as faulty, and reads as 0. */
static uint32_t read_index(checker *c, uint32_t count) {
    const uint32_t index = ef_wasm_number(&c->code);
    return expect(c, index < count) ? index : 0;
}

static uint8_t read_type(checker *c) {
    return ef_wasm_type(&c->code) == EF_WASM_I64 ? I64 : I32;
}

static void push(checker *c, uint8_t type) {
    if (type != NONE && expect(c, c->height < MAX_VALUES))
        c->values[c->height++] = type;
}

static uint8_t pop_any(checker *c) {
    return expect(c, c->height > c->blocks[c->depth].height) ? c->values[--c->height] : NONE;
}

static void pop(checker *c, uint8_t type) {
    expect(c, type == NONE || pop_any(c) == type);
}

static void open_block(checker *c, uint8_t opcode) {
    if (opcode == IF)
        pop(c, I32);
    const bool empty = c->code.left.bytes > 0 && *c->code.left.start == NO_RESULT;
    const uint8_t result = empty ? (ef_wasm_byte(&c->code), NONE) : read_type(c);
    if (expect(c, c->depth < c->max_depth))
        c->blocks[++c->depth] = (block){opcode, result, (uint8_t)c->height};
}

static void close_branch(checker *c) {
    const block *current = &c->blocks[c->depth];
    if (!c->unreachable) {
        pop(c, current->result);
        expect(c, c->height == current->height);
    }
    c->height = current->height;
    c->unreachable = false;
}

/* Reads a label, and returns the type that a branch to it carries. */
static uint8_t read_label(checker *c) {
    const block *target = &c->blocks[c->depth - read_index(c, c->depth + 1)];
    return target->opcode == LOOP ? NONE : target->result;
}

static void leave(checker *c, uint8_t type) {
    pop(c, type);
    c->unreachable = true;
}

static void check_branch_table(checker *c) {
    const uint32_t count = ef_wasm_number(&c->code);
    const uint8_t type = read_label(c);
    for (uint32_t i = 0; i < count && !c->code.faulty; i++)
        expect(c, read_label(c) == type);
    pop(c, I32);
    leave(c, type);
}

static void check_call(checker *c) {
    const IM3FuncType type = c->module->functions[read_index(c, c->module->numFunctions)].funcType;
    for (uint32_t i = type->numArgs; i > 0; i--)
        pop(c, d_FuncArgType(type, i - 1));
    push(c, GetSingleRetType(type));
}

static void check_variable(checker *c, uint8_t opcode) {
    const bool global = opcode >= GLOBAL_GET;
    const uint32_t index = read_index(c, global ? c->module->numGlobals : c->locals);
    if (c->code.faulty)
        return;
    const uint8_t type = global ? c->module->globals[index].type : c->values[index];
    if (opcode != LOCAL_GET && opcode != GLOBAL_GET)
        pop(c, type);
    if (opcode != LOCAL_SET && opcode != GLOBAL_SET)
        push(c, type);
}

static void check_operator(checker *c, uint8_t opcode) {
    for (unsigned i = 0; i < sizeof operators / sizeof operators[0]; i++) {
        if (opcode < operators[i].first || opcode > operators[i].last)
            continue;
        if (opcode <= LAST_STORE) {
            ef_wasm_number(&c->code); /* The alignment, a hint that wasm3 ignores. */
            ef_wasm_number(&c->code);
        }
        pop(c, operators[i].top);
        pop(c, operators[i].under);
        push(c, operators[i].result);
        return;
    }
    expect(c, false);
}

static void check_instruction(checker *c, uint8_t opcode) {
    block *current = &c->blocks[c->depth];
    uint8_t type;
    switch (opcode) {
    case UNREACHABLE:
        leave(c, NONE);
        break;
    case NOP:
        break;
    case BLOCK:
    case LOOP:
    case IF:
        open_block(c, opcode);
        break;
    case ELSE:
        expect(c, current->opcode == IF);
        close_branch(c);
        current->opcode = ELSE;
        break;
    case END:
        expect(c, current->opcode != IF || current->result == NONE);
        close_branch(c);
        c->depth--;
        push(c, current->result);
        break;
    case BR:
        leave(c, read_label(c));
        break;
    case BR_IF:
        type = read_label(c);
        pop(c, I32);
        pop(c, type);
        push(c, type);
        break;
    case BR_TABLE:
        check_branch_table(c);
        break;
    case RETURN:
        leave(c, c->blocks[0].result);
        break;
    case CALL:
        check_call(c);
        break;
    case DROP:
        pop_any(c);
        break;
    case SELECT:
        pop(c, I32);
        type = pop_any(c);
        pop(c, type);
        push(c, type);
        break;
    case I32_CONST:
    case I64_CONST:
        ef_wasm_skip_constant(&c->code, opcode == I64_CONST);
        push(c, opcode == I64_CONST ? I64 : I32);
        break;
    default:
        if (opcode >= LOCAL_GET && opcode <= GLOBAL_SET)
            check_variable(c, opcode);
        else
            check_operator(c, opcode);
    }
}

static bool check_function(checker *c, IM3FuncType type) {
    for (uint32_t i = 0; i < type->numArgs; i++)
        push(c, d_FuncArgType(type, i));
    for (uint32_t runs = ef_wasm_number(&c->code); runs > 0 && !c->code.faulty; runs--) {
        uint32_t count = ef_wasm_number(&c->code);
        for (const uint8_t local = read_type(c); count > 0 && !c->code.faulty; count--)
            push(c, local);
    }
    c->locals = c->height;
    c->blocks[0] = (block){BLOCK, GetSingleRetType(type), (uint8_t)c->height};
    while (!c->code.faulty) {
        const uint8_t opcode = ef_wasm_byte(&c->code);
        if (opcode == END && c->depth == 0)
            break;
        if (expect(c, !c->unreachable || opcode == END || opcode == ELSE || opcode == UNREACHABLE))
            check_instruction(c, opcode);
    }
    close_branch(c);
    return !c->code.faulty && c->code.left.bytes == 0;
}

bool ef_validate_code(const M3Module *module, uint32_t max_depth) {
    for (uint32_t i = module->numFuncImports; i < module->numFunctions; i++) {
        const M3Function *function = &module->functions[i];
        if (function->wasm == NULL)
            return false;
        const ef_span entry = {function->wasm, (uint32_t)(function->wasmEnd - function->wasm)};
        checker c = {
            .code = ef_wasm_part(&(ef_wasm_reader){entry, false}),
            .module = module,
            .max_depth = max_depth < MAX_DEPTH ? max_depth : MAX_DEPTH,
        };
        if (!check_function(&c, function->funcType))
            return false;
    }
    return true;
}
