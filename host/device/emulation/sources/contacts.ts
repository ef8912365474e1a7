// Puts a synthetic wearer's electrodes on an emulated front end, with the faults that were asked for.

import { randomInt } from 'node:crypto';
import type { Contact, WearerSetup } from '../../../data/synthetic/wearer.ts';
import { InputError } from '../../../support/errors.ts';
import { didYouMean, quoted } from '../../../support/text/hints.ts';
import type { Settings } from '../../boards/settings.ts';
import { inputsOf, UNUSED_INPUT } from '../../boards/source-settings.ts';
import { amplifierRate, USUAL_KILOHMS } from './wiring.ts';

const FAULTS = ['off', 'flat', 'noise', 'mains50', 'mains60'] as const;

function contactOf(name: string, text: string, electrodes: string[]): Contact {
  const others = electrodes.filter((other) => other !== name);
  const fault = FAULTS.find((known) => known === text);
  if (fault) return { kilohms: USUAL_KILOHMS, fault };
  if (others.includes(text)) return { kilohms: USUAL_KILOHMS, bridgedTo: text };
  if (/^\d+(?:\.\d+)?$/.test(text)) return { kilohms: Number(text) };
  throw new InputError(
    `The contact of ${name} cannot be ${quoted(text)}.${didYouMean(text, [...FAULTS, ...others])} ` +
      `Give its impedance in kΩ, another electrode to bridge it to, or one of ${FAULTS.join(', ')}.`,
  );
}

/** `contacts` has, by electrode, a fault, an impedance in kΩ, or the electrode it is bridged to. */
export function wearerSetup(settings: Settings, contacts: Settings = {}): WearerSetup {
  const names = inputsOf(settings);
  const electrodes = names.filter((name) => name !== UNUSED_INPUT);
  const unknown = Object.keys(contacts).find((name) => !electrodes.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `The board has no electrode ${quoted(unknown)} to give a contact. It has ${electrodes.join(', ')}.`,
    );
  }
  const given = new Map(Object.entries(contacts));
  const inputs = names.map((name) => ({
    name,
    ...(name !== UNUSED_INPUT && {
      contact: contactOf(name, String(given.get(name) ?? USUAL_KILOHMS), electrodes),
    }),
  }));
  // With a fixed seed, two sessions could hold the very same signal.
  return { sampleRate: amplifierRate(settings), inputs, seed: randomInt(2 ** 31) };
}
