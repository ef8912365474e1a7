// The firmware's native kernels. The file's name is also the name of their WebAssembly module.
// A `usize` is an address in memory. A `table` is an offset into the model's tables in flash.

export declare function tableWord(table: i32): i32;

export declare function copy(out: usize, source: usize, words: i32): void;
export declare function takeChannel(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  origin: usize,
): void;
export declare function narrow(out: usize, source: usize, count: i32): i32;
export declare function widen(out: usize, source: usize, count: i32, shift: i32): void;
export declare function subtract(out: usize, a: usize, b: usize, count: i32): void;
export declare function taper(out: usize, source: usize, count: i32, weightTable: i32): void;

export declare function removeMean(samples: usize, count: i32, rows: i32, stride: i32): void;
export declare function cancelReference(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  state: usize,
  taps: i32,
  memoryBits: i32,
): void;
export declare function thresholdWavelet(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  states: usize,
  spanBits: i32,
  threshold: u32,
): void;
export declare function watch(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  origins: usize,
  states: usize,
  settings: usize,
  flags: usize,
): void;

export declare function biquad(samples: usize, count: i32, coefficients: usize, state: usize): void;
export declare function fir(
  out: usize,
  source: usize,
  count: i32,
  stride: i32,
  taps: usize,
  tapCount: i32,
): void;

export declare function energy16(source: usize, count: i32): u64;
export declare function energy32(source: usize, count: i32): u64;
export declare function moments(out: usize, source: usize, count: i32): void;
export declare function entropy(source: usize, count: i32, width: i32): i32;
export declare function countTurns(source: usize, count: i32): i32;
export declare function curveLength(source: usize, count: i32, lag: i32): u64;

export declare function log2(value: u64): i32;
export declare function exp2(logarithm: i32): u64;

export declare function meanEnvelope(out: usize, source: usize, count: i32, knots: usize): i32;
export declare function realFft(
  out: usize,
  source: usize,
  count: i32,
  size: i32,
  twiddleTable: i32,
): void;

export declare function quantize(
  out: usize,
  count: i32,
  values: usize,
  valueCount: i32,
  table: i32,
): i32;
export declare function nearest(
  out: usize,
  k: i32,
  query: usize,
  table: i32,
  rows: i32,
  width: i32,
  metric: i32,
): void;
export declare function convolve(out: usize, source: usize, layer: usize, table: i32): void;
export declare function sumTrees(
  sums: usize,
  sumCount: i32,
  inputs: usize,
  inputCount: i32,
  nodeTable: i32,
  nodeCount: i32,
  rootTable: i32,
  treeCount: i32,
): void;
export declare function sumSimilarities(
  sums: usize,
  sumCount: i32,
  query: usize,
  width: i32,
  vectorTable: i32,
  vectorCount: i32,
  coefficientTable: i32,
  similarity: usize,
): void;

// Version 2.

export declare function takeBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  source: usize,
  origins: usize,
): void;
export declare function biquadBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  coefficients: usize,
  states: usize,
): void;
export declare function packBlock(
  samples: usize,
  count: i32,
  rows: i32,
  stride: i32,
  units: usize,
  spacing: i32,
): void;
export declare function unpackRing(
  out: usize,
  ring: usize,
  unitCount: i32,
  first: i32,
  unitSamples: i32,
): i32;

export declare function cascade(
  samples: usize,
  count: i32,
  sections: usize,
  sectionCount: i32,
): void;
export declare function fir32(
  out: usize,
  source: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
): void;
export declare function waveletStep(
  out: usize,
  source: usize,
  count: i32,
  taps: usize,
  tapCount: i32,
  sums: usize,
): i32;

export declare function scaledLog(value: u64, exponent: i32, logDivisor: i32): i32;
export declare function logEnergy(source: usize, count: i32, exponent: i32): i32;
export declare function rawEntropy(source: usize, count: i32, exponent: i32): i32;
export declare function addEnergies(
  sums: usize,
  bins: usize,
  spans: usize,
  spanCount: i32,
  shift: i32,
): void;

export declare function reach(source: usize, count: i32): i32;
export declare function centreBytes(out: usize, source: usize, count: i32): void;
export declare function storeBytes(out: usize, source: usize, count: i32): void;
export declare function maxPool(
  out: usize,
  source: usize,
  height: i32,
  width: i32,
  depth: i32,
): void;
