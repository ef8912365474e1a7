import { InputError } from '../../../support/errors.ts';
import { writeFileAtomically } from '../../../support/files.ts';
import type { SelfReport } from '../../../device/wearer/answers.ts';
import { withoutEnrolment } from '../../../device/wearer/changes.ts';
import { enrolledLines } from '../../../device/wearer/enrolled-csv.ts';
import { encodeWearerProfile, type WearerProfile } from '../../../device/wearer/wearer-profile.ts';
import {
  enrol,
  openWearer,
  storeWearerProfile,
  type Wearer,
} from '../../../device/wearer/wearer.ts';
import { counted, grouped, table } from '../../../support/text/format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

interface EnrollOptions extends PortOptions, SelfReport {
  seconds?: number;
  list?: boolean;
  export?: string;
  erase?: number | true;
}

const DEFAULT_SECONDS = 20;

async function act(wearer: Wearer, options: EnrollOptions): Promise<WearerProfile> {
  const { profile } = wearer;
  const { erase } = options;
  if (options.export !== undefined)
    await writeFileAtomically(options.export, enrolledLines(profile));
  if (options.list || options.export !== undefined) return profile;
  if (erase === undefined)
    return enrol(wearer, options, options.seconds ?? DEFAULT_SECONDS, terminal);
  if (erase !== true && erase > profile.enrolments.length) {
    throw new InputError(
      `The board on ${options.port} holds ${counted(profile.enrolments.length, 'enrolment')}, so there is no number ${erase}. See --list.`,
    );
  }
  return storeWearerProfile(
    wearer,
    withoutEnrolment(profile, erase === true ? undefined : erase - 1),
  );
}

export async function enroll(options: EnrollOptions): Promise<void> {
  const { port } = options;
  await withDevice(options, async (device) => {
    const profile = await act(await openWearer(device), options);
    const enrolments = profile.enrolments.map((enrolment, at) => ({
      number: at + 1,
      ...enrolment,
    }));
    const windows = enrolments.reduce((sum, enrolment) => sum + enrolment.windows, 0);
    const freeBytes = device.info.profileBytes - (encodeWearerProfile(profile)?.length ?? 0);
    const rows = enrolments.map(({ number, time, windows, answers }) => [
      number,
      time,
      windows,
      Object.entries(answers)
        .map((answer) => answer.join(' '))
        .join(', '),
    ]);
    terminal.result(options, { port, windows, enrolments, freeBytes, output: options.export }, [
      ...(options.export === undefined ? [] : [`Wrote ${options.export}`]),
      `The board on ${port} holds ${counted(windows, 'enrolled window')}, and has ${grouped(freeBytes)} bytes for more`,
      ...(rows.length > 0 ? table([['number', 'time', 'windows', 'answers'], ...rows]) : []),
    ]);
  });
}
