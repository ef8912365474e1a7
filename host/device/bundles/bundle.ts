// A bundle is a model built for one board: the image to flash, and the plan to check it against.

import { z } from 'zod';
import { bytes, count, name } from '../../../codegen/plan/fields.ts';
import { planSchema } from '../../../codegen/plan/plan.ts';
import { InvalidModuleError, validateModule } from '../../../codegen/wasm/validate.ts';
import { provenanceSchema } from '../../learning/models/provenance.ts';
import { damaged, readContainer, writeContainer } from '../../support/container.ts';
import { decodeImage } from './image.ts';
import { keyName } from './keys.ts';
import { checkSignature } from './signature.ts';

const bundleSchema = z.strictObject({
  provenance: provenanceSchema,
  board: name,
  flavour: z.enum(['accelerated', 'portable']),
  /** The plan has its own copy of the tables, so the reference never reads the board's data. */
  plan: planSchema,
  tableEntries: z.array(z.strictObject({ name, offset: count, bytes: count, rowBytes: count })),
  moduleBytes: count,
  tableBytes: count,
  /** Upper bounds on what the board needs. */
  needs: z.strictObject({ flashBytes: count, ramBytes: count, stackBytes: count }),
  image: bytes,
});

export type Bundle = z.infer<typeof bundleSchema>;

/** The module and its tables together. */
export function modelBytes({ moduleBytes, tableBytes }: Bundle): number {
  return moduleBytes + tableBytes;
}

/** Whether the image has a known-answer test, and the name of the key that signed it (or null). */
export function safeguardsOf({ image }: Bundle): { knownAnswer: boolean; signedBy: string | null } {
  const key = checkSignature(image, 'The bundle');
  return {
    knownAnswer: decodeImage(image, 'The bundle').test !== undefined,
    signedBy: key ? keyName(key) : null,
  };
}

export async function readBundle(path: string): Promise<Bundle> {
  const bundle = await readContainer('bundle', path, bundleSchema);
  checkSignature(bundle.image, path);
  try {
    validateModule(decodeImage(bundle.image, path).module);
  } catch (error) {
    if (error instanceof InvalidModuleError)
      throw damaged('bundle', path, `its module is invalid, since ${error.message}`);
    throw error;
  }
  return bundle;
}

export function writeBundle(path: string, bundle: Bundle): Promise<void> {
  return writeContainer('bundle', path, bundle);
}
