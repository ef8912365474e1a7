// The portable kernels, except for `fir`, where a desktop gains most from 128-bit SIMD.

export * from '../portable/index';
export { fir } from './fir';
