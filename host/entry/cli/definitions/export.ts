// Commands for teams with firmware of their own.

import { Option } from 'commander';
import { outputOption, recordingOptions, wholeNumberFrom } from '../options.ts';
import type { Definition } from './definition.ts';

export const EXPORT_COMMANDS: Definition[] = [
  {
    usage: 'export <bundle>',
    summary: 'write a bundle or a model as a C library, for CMake and Arduino',
    options: [
      new Option(
        '-o, --output <folder>',
        'a new or empty folder, or an earlier export',
      ).makeOptionMandatory(),
      new Option(
        '--input-rate <hz>',
        "your amplifier's rate, which the library converts (default: the model's)",
      ).argParser(wholeNumberFrom(1)),
    ],
    examples: [
      'export mood.bundle --input-rate 250 -o firmware/eegforge',
      'export mood.model -o ~/Arduino/libraries/eegforge',
    ],
    load: async () => (await import('../commands/export.ts')).exportCommand,
  },
  {
    usage: 'baseline <bundle> <recording>',
    summary: 'calibrate an exported model on a recording of its wearer at rest',
    options: [...recordingOptions(), outputOption('the file for eegforge_set_profile')],
    examples: ['baseline calm.bundle rest.edf -o wearer.profile'],
    load: async () => (await import('../commands/export.ts')).baseline,
  },
];
