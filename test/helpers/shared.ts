import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Locates public data kept beside the checkout. Tests that need it skip where it is absent. */
export function sharedData(relative: string) {
  const path = fileURLToPath(new URL(`../../../shared/${relative}`, import.meta.url));
  const absent = !existsSync(path);
  if (absent) console.warn(`Skipping the tests that read ../shared/${relative}: it is absent.`);
  return { path, absent };
}
