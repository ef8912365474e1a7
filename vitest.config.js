import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Much of the time goes to waiting on emulators, so no core is kept spare.
    maxWorkers: availableParallelism(),
    // Test files already fill the cores.
    env: { EEGFORGE_THREADS: '1' },
    setupFiles: ['test/helpers/seed.ts'],
    globalSetup: ['scripts/build-before-tests.js'],
    // Tests compile firmware and run emulators. The limit catches a hang; it measures nothing.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
