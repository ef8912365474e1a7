// Makes a wearer profile file from a recording, for an exported library, which has no serial
// protocol to calibrate over.

import type { Bundle } from '../../device/bundles/bundle.ts';
import { describeModel } from '../../device/bundles/description.ts';
import { SegmentReader } from '../../data/datasets/segments.ts';
import type { Segment } from '../../data/datasets/dataset.ts';
import { pack } from '../../support/bytes.ts';
import { crc32 } from '../../support/crc32.ts';
import { lostChannels } from '../../pipeline/features/quality.ts';
import { toCounts } from '../../pipeline/encoding.ts';
import { noWindowsError, readRuns } from '../../pipeline/extraction/signals.ts';
import { runReference } from '../../reference/integer/run.ts';
import { CheckError, InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import { expectedRecord } from '../../device/bundles/output-record.ts';
import { windowsWithin } from '../../learning/calibration/baseline.ts';
import { withCalibration } from '../../device/wearer/changes.ts';
import {
  emptyWearerProfile,
  encodeWearerProfile,
  type WearerProfile,
} from '../../device/wearer/wearer-profile.ts';

const MAGIC = 'EEGP';
const VERSION = 1;

/** Calibrates on the start of a recording, as `calibrate` does on a board's live signal. */
export async function wearerProfileFromRest(
  { plan, provenance }: Bundle,
  rest: Segment,
  { source, reporter }: { source: string; reporter: Reporter },
): Promise<WearerProfile> {
  const model = describeModel(plan, provenance);
  if (!model.calibration) {
    throw new InputError(
      `${source} was trained on features that are not relative to a wearer, so it needs no wearer profile. ` +
        'For one that is, train with --calibration mean.',
    );
  }
  const { seconds } = model.calibration;
  const wanted = windowsWithin(seconds, model);
  const records: Int32Array[] = [];
  for (const { microvolts } of await readRuns(new SegmentReader(reporter), rest, plan, true)) {
    if (records.length === wanted) break;
    const frames = plan.windowSamples + (wanted - records.length - 1) * plan.hopSamples;
    const start = microvolts.map((samples) => samples.subarray(0, frames));
    for (const window of runReference(plan, toCounts(plan, start))) {
      const lost = lostChannels(window.quality, plan.channels);
      if (lost.length > 0) {
        throw new CheckError(
          `${rest.file} cannot be used: ${listed(lost)}. Check the electrodes, and record again.`,
        );
      }
      records.push(expectedRecord(window));
    }
  }
  if (records.length === 0) throw noWindowsError(plan, rest.file);
  if (records.length < wanted)
    reporter.warn(`${rest.file} has less than the ${seconds} s of rest that the recipe asks for.`);
  return withCalibration(emptyWearerProfile(model), model, records, '');
}

/** docs/internals/wearer-profile.md gives the bytes. */
export function encodeWearerProfileFile(profile: WearerProfile, modelId: number): Uint8Array {
  const body = encodeWearerProfile(profile) ?? new Uint8Array();
  const header = [VERSION, modelId, body.length, crc32(body), 0];
  return Buffer.concat([Buffer.from(MAGIC), pack(header, body)]);
}
