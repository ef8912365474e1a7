// The portable kernels, with twins in 128-bit vectors where a desktop gains most by them.

export * from '../portable/index';
export { fir } from './fir';
