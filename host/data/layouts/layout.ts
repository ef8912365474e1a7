// The interface of a dataset layout: the way in which a published dataset arranges its files.

import type { Dataset, ResolvedOptions } from '../datasets/dataset.ts';

export interface DatasetFiles {
  /** The folder or file that the user named. */
  path: string;
  files: string[];
  /** The files that the layout's `select` chose. */
  recordings: string[];
}

export interface Layout {
  name: string;
  /** Which of a folder's files hold its signals. None, if the folder is of another layout. */
  select(files: string[], folder: string): string[] | Promise<string[]>;
  read(files: DatasetFiles, options: ResolvedOptions): Promise<Dataset>;
}
