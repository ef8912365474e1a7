// JUnit XML, in the form that CI servers read.

import { html as xml, type Markup } from '../../support/text/markup.ts';

export interface TestCase {
  name: string;
  /** A failure is a check that ran; an error kept it from running. */
  outcome: 'passed' | 'failure' | 'error';
  /** The first is the summary. */
  lines: string[];
}

export interface TestSuite {
  name: string;
  seconds: number;
  cases: TestCase[];
}

export function errorSuite(name: string, check: string, message: string): TestSuite {
  return { name, seconds: 0, cases: [{ name: check, outcome: 'error', lines: [message] }] };
}

/** XML cannot hold these even as references. The template replaces control characters. */
const NON_CHARACTERS = /[\ufffe\uffff]/g;

function counts(cases: TestCase[]): Markup {
  const count = (outcome: TestCase['outcome']): number =>
    cases.filter((test) => test.outcome === outcome).length;
  return xml`tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}"`;
}

function testCase(suite: string, { name, outcome, lines }: TestCase): Markup {
  const text = lines.join('\n');
  const body =
    outcome === 'passed'
      ? xml`<system-out>${text}</system-out>`
      : xml`<${outcome} message="${lines[0]}">${text}</${outcome}>`;
  return xml`<testcase classname="${suite}" name="${name}">${body}</testcase>\n`;
}

function testSuite({ name, seconds, cases }: TestSuite): Markup {
  const tests = cases.map((test) => testCase(name, test));
  return xml`<testsuite name="${name}" ${counts(cases)} time="${seconds.toFixed(3)}">\n${tests}</testsuite>\n`;
}

export function junitXml(suites: TestSuite[]): string {
  const totals = counts(suites.flatMap(({ cases }) => cases));
  const root = xml`<testsuites name="eegforge verify" ${totals}>\n${suites.map(testSuite)}</testsuites>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.source.replace(NON_CHARACTERS, '\ufffd')}\n`;
}
