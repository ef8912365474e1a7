import { type BundleDiff, diffBundles } from '../device/bundles/diff.ts';
import type { Bundle } from './options/handles.ts';
import type { OptionsOf } from './options/tasks.ts';
import { bundleFrom } from './steps/artifacts.ts';
import { runTask } from './steps/run-task.ts';

/** Says what changed between two bundles. */
export function diff(
  before: string | Bundle,
  after: string | Bundle,
  given: OptionsOf<'diff'> = {},
): Promise<BundleDiff> {
  return runTask('diff', given, async () =>
    diffBundles((await bundleFrom(before)).bundle, (await bundleFrom(after)).bundle),
  );
}
