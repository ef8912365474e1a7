// Quick tests see no system programs. Say so when one fails for want of a program, since the error
// itself asks for a package that may well be installed.

import { beforeEach } from 'vitest';

const MISSING_PROGRAM = /spawn\w* \S+ ENOENT|apt(-get)? install|These tests need/;

beforeEach(({ onTestFailed }) => {
  onTestFailed(({ task }) => {
    for (const error of task.result.errors) {
      if (!MISSING_PROGRAM.test(error.message)) continue;
      error.message += '\nQuick tests cannot run system programs. Name this file *.slow.test.ts.';
    }
  });
});
