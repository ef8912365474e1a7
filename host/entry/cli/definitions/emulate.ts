import { Option } from 'commander';
import { boardOption, positiveNumber, recordingOptions, settingOption } from '../options.ts';
import type { Definition } from './definition.ts';

export const EMULATE_COMMAND: Definition = {
  usage: 'emulate',
  summary: 'start an emulated board, print its port, and run until stopped',
  options: [
    boardOption().makeOptionMandatory(),
    settingOption(),
    new Option('--key <file>', 'accept only bundles signed for this public key'),
    new Option(
      '--replay <recording>',
      'play this to the board, over and over, as its EEG front end',
    ),
    ...recordingOptions(),
    new Option('--resample <hz>', 'resample the recording to this rate first').argParser(
      positiveNumber,
    ),
    new Option(
      '--flash-file <file>',
      "keep the board's flash in this file, from one run to the next",
    ),
    new Option('--speed <factor>', 'play faster than real time').argParser(positiveNumber),
  ],
  examples: [
    'emulate --board mps2-an386 --replay S01.csv --rate 128',
    'emulate --board pico --set frontEnd=ads1299 --set electrodes=F3,F4,O1,O2 --replay S01.edf',
  ],
  load: async () => (await import('../commands/emulate.ts')).emulate,
};
