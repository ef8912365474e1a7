// The firmware's native kernels. The file's name is also the name of their WebAssembly module.
// A `usize` is an address in memory. A `table` is an offset into the model's tables in flash.
// `tableWord` alone has no portable twin. codegen/compile.ts appends the others' declarations.

export declare function tableWord(table: i32): i32;
