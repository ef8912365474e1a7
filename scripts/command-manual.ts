// The list of commands and options in docs/commands.md, made from their declarations.
// test/docs/commands.test.ts holds the page to it, and `npm run docs` rewrites the page.

import { COMMANDS } from '../host/entry/cli/commands.ts';
import { flagOf, flagsOf } from '../host/entry/cli/program.ts';
import type { Option } from '../host/tasks/options/option.ts';

/** An option that this many commands have is listed once, and only named under each. */
const LEAST_SHARED = 4;

type Entry = [key: string, option: Option];

const cell = (text: string): string => text.replaceAll('|', '\\|');

function optionTable(entries: Entry[]): string[] {
  const rows = entries.map(([key, option]) => {
    const { flags, description, mandatory } = flagOf(key, option);
    return `| \`${cell(flags)}\` | ${cell(description)}${mandatory ? ' (required)' : ''} |`;
  });
  return rows.length === 0 ? [] : ['', '| option | meaning |', '| --- | --- |', ...rows];
}

export function commandManual(): string {
  const all = Object.values(COMMANDS).flat().flatMap(flagsOf);
  const isShared = ([, option]: Entry): boolean =>
    all.filter(([, other]) => other === option).length >= LEAST_SHARED;
  const sections = Object.entries(COMMANDS).flatMap(([heading, commands]) => [
    '',
    `## ${heading}`,
    ...commands.flatMap((command) => {
      const { name, operands = '', summary, examples } = command;
      const entries = flagsOf(command);
      const shared = entries.filter(isShared).map((entry) => `\`${flagOf(...entry).long}\``);
      return [
        '',
        `### ${name}`,
        '',
        `\`${`eegforge ${name} ${operands}`.trim()}\`: ${summary}.`,
        ...['', '```sh', `eegforge ${name} ${examples[0]}`.trim(), '```'],
        ...optionTable(entries.filter((entry) => !isShared(entry))),
        '',
        `[Shared options](#shared-options): ${shared.join(', ')}.`,
      ];
    }),
  ]);
  const shared = [...new Map(all.filter(isShared))];
  return [...sections, '', '## Shared options', ...optionTable(shared), ''].join('\n');
}
