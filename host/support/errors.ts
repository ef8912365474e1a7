/** A failure that the user can act on. Its message names the file, the cause and the remedy. */
export abstract class EegforgeError extends Error {
  abstract readonly exitStatus: number;
}

/** A check ran and failed: a mismatch, or a model that does not fit. */
export class CheckError extends EegforgeError {
  override readonly name = 'CheckError';
  readonly exitStatus = 1;
}

/** Bad input or usage. */
export class InputError extends EegforgeError {
  override readonly name = 'InputError';
  readonly exitStatus = 2;
}

/** Trouble with a port, a board, an emulator or a compiler. */
export class DeviceError extends EegforgeError {
  override readonly name = 'DeviceError';
  readonly exitStatus = 3;
}

/** The `code` of a Node system error, such as `ENOENT`. */
export function systemErrorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
