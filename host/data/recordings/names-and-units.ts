// Applies --channel-names and --unit. Neither overrides what a file itself states.

import { InputError } from '../../support/errors.ts';
import { listed, quoted } from '../../support/text/hints.ts';
import { canonicalChannelName, isElectrode } from './channels.ts';
import { microvoltsPer, scaleChannel } from './labels.ts';
import type { Channel, Recording } from './recording.ts';
import { eegChannels } from './signal.ts';
import type { Source } from './format.ts';

const LEAVE_OUT = '-';

/** The channels that the user may name. A label such as `ch1` or `A17` gives no position. */
function nameable(channels: Channel[]): Channel[] {
  const unnamed = channels.filter((channel) => channel.unnamed);
  if (unnamed.length > 0) return unnamed;
  return eegChannels(channels).every(({ name }) => isElectrode(name)) ? [] : channels;
}

export function applyNames(recording: Recording, { channelNames, reporter }: Source): void {
  const { path, channels } = recording;
  if (!channelNames) {
    if (!channels.some(({ name, unnamed }) => unnamed && !isElectrode(name))) return;
    (recording.assumptions ??= []).push(
      'The channels are known only by number. Name their electrodes with --channel-names.',
    );
    return;
  }
  const targets = nameable(channels);
  if (targets.length === 0) {
    return reporter.warn(`${path} names its electrodes, so --channel-names was not used.`);
  }
  const names = channelNames.map(canonicalChannelName);
  if (names.length !== targets.length) {
    throw new InputError(
      `${path} has ${targets.length} channels to name (${listed(targets.map(({ name }) => name))}), ` +
        `but --channel-names gives ${names.length}. Name each, or write ${LEAVE_OUT} to leave it out.`,
    );
  }
  const kept = names.filter((name) => name !== LEAVE_OUT);
  if (kept.length === 0 || kept.includes('') || new Set(kept).size < kept.length) {
    throw new InputError(
      `--channel-names ${quoted(channelNames.join(','))} cannot name the channels of ${path}. ` +
        'Give at least one name, none empty and none twice.',
    );
  }
  targets.forEach((channel, index) => {
    if (names[index] === LEAVE_OUT) (recording.ignored ??= []).push(channel.name);
    Object.assign(channel, { name: names[index], unnamed: false });
  });
  recording.channels = channels.filter(({ name }) => name !== LEAVE_OUT);
}

function scaleOf(unit: string): number {
  const scale = microvoltsPer(unit.trim()) ?? Number(unit);
  if (scale > 0 && Number.isFinite(scale)) return scale;
  throw new InputError(
    `--unit ${quoted(unit)} is not a unit. Give uV, mV, V, or the µV of one count, such as 0.02235.`,
  );
}

export function applyUnit(recording: Recording, { unit, reporter }: Source): void {
  const { path, channels } = recording;
  const targets = channels.filter(({ unitless }) => unitless);
  if (unit === undefined) {
    if (targets.length === 0) return;
    const which = targets.length < channels.length ? listed(targets.map(({ name }) => name)) : '';
    (recording.assumptions ??= []).push(
      `Values are taken as µV, since the file gives no unit${which && ` for ${which}`}. ` +
        'Give another with --unit.',
    );
    return;
  }
  const scale = scaleOf(unit);
  if (targets.length === 0) reporter.warn(`${path} has its own units, so --unit was not used.`);
  for (const channel of targets) {
    scaleChannel(channel, scale);
    channel.unitless = false;
  }
}
