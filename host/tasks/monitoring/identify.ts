// Reads which model and which wearer profile a board is running.

import { decodeDescription, type Description } from '../../device/bundles/description.ts';
import type { ImageHeader } from '../../device/bundles/image.ts';
import type { Device } from '../../device/connection/device.ts';
import type { Reporter } from '../../support/reporter.ts';
import { decodeWearerProfile } from '../../device/wearer/wearer-profile.ts';
import type { Identity } from './events.ts';

export interface IdentifiedBoard {
  device: Device;
  header: ImageHeader;
  model: Description;
  identity: Identity;
}

export async function identify(device: Device, reporter: Reporter): Promise<IdentifiedBoard> {
  const header = await device.readHeader();
  const model = decodeDescription(header.description, device.port);
  const profile = await device.readWearerProfile();
  if (model.calibration && !decodeWearerProfile(profile, model, device.port).calibration) {
    reporter.warn(
      'This wearer has not calibrated, so an average baseline is used. Run `eegforge calibrate`.',
    );
  }
  const { recipe, synthetic, windowSeconds, hopSeconds, targets } = model;
  const { channels, sampleRate, microvoltsPerCount } = header;
  const identity: Identity = {
    port: device.port,
    board: device.info.board,
    recipe,
    synthetic,
    imageCrc: await device.imageCrc(),
    channels,
    sampleRate,
    microvoltsPerCount,
    windowSeconds,
    hopSeconds,
    targets,
    profile: profile && Buffer.from(profile).toString('base64'),
  };
  return { device, header, model, identity };
}
