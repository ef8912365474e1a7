import fc from 'fast-check';

// Property tests repeat exactly. Set EEGFORGE_TEST_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.EEGFORGE_TEST_SEED ?? 1) });
