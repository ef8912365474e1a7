import { withoutCalibration } from '../../../device/wearer/changes.ts';
import {
  calibrate as measure,
  openWearer,
  storeWearerProfile,
} from '../../../device/wearer/wearer.ts';
import { counted } from '../../../support/text/format.ts';
import type { PortOptions } from '../options.ts';
import { withDevice } from '../sessions.ts';
import { terminal } from '../terminal.ts';

export async function calibrate(
  options: PortOptions & { seconds?: number; erase?: boolean },
): Promise<void> {
  const { port } = options;
  const { calibration = null } = await withDevice(options, async (device) => {
    const wearer = await openWearer(device);
    if (options.erase) return storeWearerProfile(wearer, withoutCalibration(wearer.profile));
    return measure(wearer, options.seconds, terminal);
  });
  terminal.result(options, { port, calibration }, [
    calibration
      ? `Calibrated the board on ${port} on ${counted(calibration.windows, 'window')} at rest`
      : `Erased the calibration of the board on ${port}`,
  ]);
}
