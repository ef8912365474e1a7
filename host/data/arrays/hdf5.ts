// The parts of HDF5 that MATLAB 7.3 files need, through h5wasm.

import { resolve } from 'node:path';
import type { Dataset, File, Group, Reference } from 'h5wasm/node';
import { InputError } from '../../support/errors.ts';
import { damaged } from './bytes.ts';
import { asBuffer } from '../../support/bytes.ts';

export type Hdf5Node = Dataset | Group;

/** MATLAB keeps the contents of cells and of struct arrays here. */
const REFERENCED_GROUP = '/#refs#';

const addressOf = (reference: Reference): string => reference.ref_data.join();

export class Hdf5File {
  private referenced?: Map<string, string>;

  constructor(readonly root: File) {}

  /**
   * The dataset or group of this name. Links are left out, so that no other file is ever opened.
   */
  node(name: string): Hdf5Node | undefined {
    const entity = this.root.get(name);
    return entity && ('shape' in entity || 'keys' in entity) ? entity : undefined;
  }

  /**
   * Resolves a reference. h5wasm would search the whole file each time, so they are indexed once.
   */
  follow(reference: Reference): Hdf5Node | undefined {
    if (!this.referenced) {
      this.referenced = new Map();
      for (const key of (this.node(REFERENCED_GROUP) as Group).keys()) {
        const node = this.node(`${REFERENCED_GROUP}/${key}`);
        if (node) this.referenced.set(addressOf(node.create_reference()), node.path);
      }
    }
    const name = this.referenced.get(addressOf(reference));
    return name === undefined ? undefined : this.node(name);
  }

  /** The values of a numeric dataset, little-endian. */
  bytes(name: string): Buffer {
    return asBuffer((this.node(name) as Dataset).value as Uint8Array);
  }
}

export async function withHdf5<T>(path: string, work: (file: Hdf5File) => T): Promise<T> {
  // The library is 4 MB of code, so it loads only when a file needs it.
  const { default: h5wasm } = await import('h5wasm/node');
  // By default h5wasm prints its errors and carries on.
  (await h5wasm.ready).activate_throwing_error_handler();
  try {
    const root = new h5wasm.File(resolve(path), 'r');
    try {
      return work(new Hdf5File(root));
    } finally {
      root.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(path, 'its HDF5 structure cannot be read');
  }
}
