// Calibration and enrolment on a live board. The wearer profile is replaced in one step at the end,
// so a failure leaves the old one in place.

import { decodeDescription, type Description } from '../bundles/description.ts';
import type { Device } from '../connection/device.ts';
import type { Reason } from '../../../codegen/plan/usability.ts';
import { lostChannels, qualityFlags } from '../../pipeline/features/quality.ts';
import { reasonNames } from '../../pipeline/features/usability.ts';
import { CheckError, InputError } from '../../support/errors.ts';
import type { Reporter } from '../../support/reporter.ts';
import { listed } from '../../support/text/hints.ts';
import {
  answersTo,
  type SelfReport,
  recordWords,
  withCalibration,
  withEnrolment,
} from './changes.ts';
import { windowsWithin } from '../../learning/calibration/baseline.ts';
import { decodeWearerProfile, encodeWearerProfile, type WearerProfile } from './wearer-profile.ts';

/** A connected board, with its model's description and its wearer profile. */
export interface Wearer {
  device: Device;
  model: Description;
  channels: string[];
  sampleRate: number;
  profile: WearerProfile;
  reporter: Reporter;
}

const MAX_SECONDS = 3600;

export async function openWearer(device: Device, reporter = device.reporter): Promise<Wearer> {
  const { description, channels, sampleRate } = await device.readHeader();
  const model = decodeDescription(description, device.port);
  const profile = decodeWearerProfile(await device.readWearerProfile(), model, device.port);
  return { device, model, channels, sampleRate, profile, reporter };
}

export async function storeWearerProfile(
  { device }: Wearer,
  profile: WearerProfile,
): Promise<WearerProfile> {
  await device.writeWearerProfile(encodeWearerProfile(profile));
  return profile;
}

export async function calibrate(wearer: Wearer, seconds?: number): Promise<WearerProfile> {
  const { device, model, profile } = wearer;
  if (!model.calibration) {
    throw new InputError(
      `The model ${model.recipe} on ${device.port} was trained without calibration, so its features are not relative to a wearer. ` +
        'Train it with --calibration mean, and flash it again.',
    );
  }
  seconds ??= model.calibration.seconds;
  return measureAndStore(wearer, seconds, 'Calibrating', (records, time) =>
    withCalibration(profile, model, records, time),
  );
}

export async function enrol(
  wearer: Wearer,
  report: SelfReport,
  seconds: number,
): Promise<WearerProfile> {
  const { device, model, profile, reporter } = wearer;
  if (!model.heads.some(({ row }) => row)) {
    throw new InputError(
      `Only a KNN can enrol windows, and the model ${model.recipe} on ${device.port} has none. Flash one that has, such as galvao-knn.`,
    );
  }
  const answers = answersTo(model, report);
  if (model.calibration && !profile.calibration) {
    reporter.warn(
      'The wearer has not calibrated, so these windows will not suit a later calibration. Run `eegforge calibrate` first.',
    );
  }
  return measureAndStore(wearer, seconds, 'Enrolling', (records, time) =>
    withEnrolment(profile, model, records, answers, time),
  );
}

async function measureAndStore(
  wearer: Wearer,
  seconds: number,
  label: string,
  changed: (records: Int32Array[], time: string) => WearerProfile,
): Promise<WearerProfile> {
  const { device, model, sampleRate, reporter } = wearer;
  if (seconds > MAX_SECONDS)
    throw new InputError(`${seconds} s is over the limit of ${MAX_SECONDS}. Lower --seconds.`);
  const windows = windowsWithin(seconds, model);
  const words = recordWords(model);
  const time = new Date().toISOString();
  // The size is checked first, so that nobody sits through a recording that cannot be stored.
  const blanks = new Array<Int32Array>(windows).fill(new Int32Array(words));
  const bytes = encodeWearerProfile(changed(blanks, time))?.length ?? 0;
  if (bytes > device.info.profileBytes) {
    throw new CheckError(
      `The wearer's store on ${device.port} is full: with ${windows} more windows it would need ${bytes} bytes, and it has ` +
        `${device.info.profileBytes}. Nothing was changed. Lower --seconds, or make room with \`eegforge enroll --erase\`.`,
    );
  }
  const records: Int32Array[] = [];
  const freshFrames = Math.round(model.windowSeconds * sampleRate);
  reporter.progress(label);
  for await (const record of device.records(words, freshFrames)) {
    checkSignal(wearer, record.words);
    reporter.progress(label, records.push(record.words), windows);
    if (records.length === windows) break;
  }
  checkReasons(wearer, records);
  return storeWearerProfile(wearer, changed(records, time));
}

/**
 * A calibration makes whatever it measures look normal, so a fault that lasts through it would be
 * hidden from then on. A new wearer can be unlike the training data too, so that is only a warning.
 */
function checkReasons(
  { device, model: { reasonsAt }, reporter }: Wearer,
  records: Int32Array[],
): void {
  if (reasonsAt === undefined) return;
  const found = records.flatMap((record) => reasonNames(record[reasonsAt]));
  const isLasting = (reason: Reason): boolean =>
    2 * found.filter((other) => other === reason).length > records.length;
  if (isLasting('bridged')) {
    throw new CheckError(
      `The signal on ${device.port} cannot be used: two electrodes are bridged. Nothing was changed. Find them with \`eegforge check\`, then try again.`,
    );
  }
  const unusual = (['unrelated', 'amplitude', 'novelty'] as const).filter(isLasting);
  if (unusual.length === 0) return;
  reporter.warn(
    `Most windows were unlike the training data (${listed(unusual)}). If \`eegforge check\` finds a fault, mend it and repeat this, or predictions will be wrong with no sign.`,
  );
}

/**
 * Fails on a lost electrode, since one such window would spoil a mean of logarithms. Artefacts only
 * cause a warning, because the training data has them too.
 */
function checkSignal({ device, model, channels, reporter }: Wearer, record: Int32Array): void {
  const quality = record.subarray(model.qualityAt);
  const lost = lostChannels(quality, channels);
  if (lost.length > 0) {
    throw new CheckError(
      `The signal on ${device.port} cannot be used: ${listed(lost)}. Nothing was changed. Check the electrodes, then try again.`,
    );
  }
  for (const flag of new Set(Object.values(qualityFlags(quality, channels)).flat())) {
    reporter.warn(
      `Some windows are flagged for ${flag}. For a better result, watch \`eegforge monitor\` until that stops, and repeat.`,
    );
  }
}
