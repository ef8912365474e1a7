// Commands for teams with firmware of their own.

import { Option } from 'commander';
import { outputOption, recordingOptions } from '../options.ts';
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
    ],
    examples: [
      'export mood.bundle -o firmware/eegforge',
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
