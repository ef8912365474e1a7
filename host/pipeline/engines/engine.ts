/** The output record of one window, or its first words. */
export interface WindowResult {
  window: number;
  words: Int32Array;
  instructions?: number;
  cycles?: number;
}

/** Something that runs a module on a stream of samples: a board, or Node's own WebAssembly. */
export interface Engine {
  stream(
    counts: Int32Array[],
    options: { trace?: boolean; words: number },
  ): AsyncIterable<WindowResult> | Iterable<WindowResult>;
}
