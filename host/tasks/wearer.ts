// Tasks that suit a board's model to its wearer.

import { AT_REST } from '../data/synthetic/wearer.ts';
import { openWearerLine } from '../device/boards/wearer-line.ts';
import { withoutCalibration, withoutEnrolment } from '../device/wearer/changes.ts';
import {
  enrolledLines,
  encodeWearerProfile,
  type WearerProfile,
} from '../device/wearer/wearer-profile.ts';
import {
  calibrate as measure,
  enrol,
  openWearer,
  storeWearerProfile,
  type Wearer,
} from '../device/wearer/wearer.ts';
import { InputError } from '../support/errors.ts';
import { writeFileAtomically } from '../support/output.ts';
import { counted } from '../support/text/format.ts';
import type { CheckedOptions, OptionsOf } from './options/tasks.ts';
import { openPort, using } from './steps/board.ts';
import { runTask } from './steps/run-task.ts';

export interface CalibrateResult {
  port: string;
  /** Null once it is erased. */
  calibration: { time: string; windows: number } | null;
}

export interface EnrollResult {
  port: string;
  windows: number;
  enrolments: {
    number: number;
    time: string;
    windows: number;
    answers: Record<string, number | string>;
  }[];
  /** The room that the board has for more. */
  freeBytes: number;
  output?: string;
}

/** Measures the wearer at rest. The board then takes features relative to that. */
export function calibrate(given: OptionsOf<'calibrate'> = {}): Promise<CalibrateResult> {
  return runTask('calibrate', given, ({ erase, seconds, ...port }) =>
    using(openPort(port), async ({ device, wearerPort }) => {
      const wearer = await openWearer(device, port.reporter);
      const line = openWearerLine(wearerPort);
      line.ask(AT_REST);
      const { calibration = null } = await (
        erase
          ? storeWearerProfile(wearer, withoutCalibration(wearer.profile))
          : measure(wearer, seconds)
      ).finally(line.close);
      return { port: device.port, calibration };
    }),
  );
}

async function changeEnrolments(
  wearer: Wearer,
  options: CheckedOptions<'enroll'>,
): Promise<WearerProfile> {
  const { profile, device } = wearer;
  const { erase, seconds } = options;
  if (options.list || options.export) return profile;
  if (!erase) return enrol(wearer, options, seconds);
  if (erase !== true && erase > profile.enrolments.length) {
    throw new InputError(
      `The board on ${device.port} holds ${counted(profile.enrolments.length, 'enrolment')}, so there is no number ${erase}. See --list.`,
    );
  }
  return storeWearerProfile(
    wearer,
    withoutEnrolment(profile, erase === true ? undefined : erase - 1),
  );
}

/** Adds the wearer's own labelled windows to a KNN on the board, or lists, exports or erases them. */
export function enroll(given: OptionsOf<'enroll'> = {}): Promise<EnrollResult> {
  return runTask('enroll', given, (options) =>
    using(openPort(options), async ({ device }) => {
      const profile = await changeEnrolments(await openWearer(device, options.reporter), options);
      if (options.export) await writeFileAtomically(options.export, enrolledLines(profile));
      return {
        port: device.port,
        windows: profile.enrolments.reduce((sum, { windows }) => sum + windows, 0),
        enrolments: profile.enrolments.map((enrolment, at) => ({ number: at + 1, ...enrolment })),
        freeBytes: device.info.profileBytes - (encodeWearerProfile(profile)?.length ?? 0),
        output: options.export,
      };
    }),
  );
}
