// The package's entry point. docs/reference/library.md shows its use.

export { CheckError, DeviceError, EegforgeError, InputError } from '../../support/errors.ts';
export { connect, verify } from './connection.ts';
export { loadBundle, loadDataset, loadModel } from './files.ts';
export { build, evaluate, train } from './learning.ts';
export type * from './types.ts';
