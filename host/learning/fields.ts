import { z } from 'zod';

export const float32s = z.custom<Float32Array>((value) => value instanceof Float32Array);
export const float64s = z.custom<Float64Array>((value) => value instanceof Float64Array);
