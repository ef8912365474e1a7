// Makes up a wearer profile for verification. A new board has none, so the module's code that reads
// one would otherwise go untested.

import type { Plan } from '../../../codegen/plan/plan.ts';
import type { Description } from '../../device/bundles/description.ts';
import { RATING_ONE } from '../../pipeline/encoding.ts';
import { runReference } from '../../reference/integer/run.ts';
import { applyWearerProfile } from '../../learning/calibration/wearer-profile.ts';
import { withCalibration, withEnrolment } from '../../device/wearer/changes.ts';
import { emptyWearerProfile, type WearerProfile } from '../../device/wearer/wearer-profile.ts';
import { firstWindows, type TestSignal } from './compare.ts';
import { expectedRecord } from '../../device/bundles/output-record.ts';

const WINDOWS = 3;

/**
 * The profile of a wearer who calibrated on a test signal's first windows and enrolled the last of
 * them, with answers unlike the model's own. Undefined if the model can neither calibrate nor
 * enrol.
 */
export function syntheticWearer(
  plan: Plan,
  model: Description,
  { name, counts: whole }: TestSignal,
): { profile: WearerProfile; testSignal: TestSignal } | undefined {
  const enrols = model.heads.some(({ row }) => row);
  if (!enrols && !model.calibration) return undefined;
  const counts = firstWindows(plan, whole, WINDOWS);
  let profile = emptyWearerProfile(model);
  const records = (): Int32Array[] =>
    Array.from(runReference(applyWearerProfile(plan, profile.heads), counts), expectedRecord);
  if (model.calibration) profile = withCalibration(profile, model, records(), '');
  if (enrols) {
    const last = records().slice(-1);
    const codes = plan.targets.map((target, at) =>
      target.kind === 'class'
        ? (last[0][at] + 1) % target.labels.length
        : (last[0][at] + RATING_ONE / 2) % RATING_ONE,
    );
    profile = withEnrolment(profile, model, last, { given: {}, codes }, '');
  }
  return { profile, testSignal: { name: `${name}, with a wearer's profile`, counts } };
}
