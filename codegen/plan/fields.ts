import { z } from 'zod';

/** The longest window for which the kernels' sums are proven not to overflow. */
export const MAX_WINDOW_SAMPLES = 8192;

export const MAX_SMOOTHING_WINDOWS = 64;

export const count = z.int32().nonnegative();
export const positive = z.int32().positive();
export const shift = z.int().min(0).max(30);
export const name = z.string().min(1).max(256);

export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const int16s = z.custom<Int16Array>((value) => value instanceof Int16Array);
export const int32s = z.custom<Int32Array>((value) => value instanceof Int32Array);
export const int8s = z.custom<Int8Array>((value) => value instanceof Int8Array);
