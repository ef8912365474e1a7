import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';

/** Writes a changed copy of a folder's manifest, and gives its path. */
export function editedManifest(folder, name, edit) {
  const text = readFileSync(join(folder, 'trials.csv'), 'utf8');
  const rows = edit(Papa.parse(text, { header: true, skipEmptyLines: true }).data);
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  writeFileSync(join(folder, name), Papa.unparse(rows, { columns }));
  return join(folder, name);
}
