import { InputError } from '../../support/errors.ts';

/** Runs `work`, and puts the manifest's line in front of any complaint about the input. */
export async function atOrigin<T>(origin: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A lone recording is its own origin, and its messages name it already.
    if (!(error instanceof InputError) || error.message.includes(origin)) throw error;
    throw new InputError(`${origin}: ${error.message}`, { cause: error });
  }
}
