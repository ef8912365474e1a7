import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateModule } from '../../../codegen/module.ts';
import { describeModel as describeModel } from '../../../host/device/bundles/description.ts';
import { predictFixed } from '../../../host/learning/evaluation/predictors.ts';
import { quantizeModel, trainModel } from '../../../host/learning/models/model.ts';
import { RATING_ONE } from '../../../host/pipeline/encoding.ts';
import { compare } from '../../../host/tasks/verification/compare.ts';
import { prepareTestSignals } from '../../../host/tasks/verification/test-signals.ts';
import {
  answersTo,
  recordWords,
  withCalibration,
  withEnrolment,
  withoutEnrolment,
} from '../../../host/device/wearer/changes.ts';
import { applyWearerProfile } from '../../../host/learning/calibration/wearer-profile.ts';
import {
  decodeWearerProfile,
  emptyWearerProfile,
  encodeWearerProfile,
} from '../../../host/device/wearer/wearer-profile.ts';
import { scratchFolder } from '../../helpers/scratch.ts';
import { QUIET, recipeLike, syntheticExperiment } from '../../helpers/experiments.ts';
import { v8Engine } from '../../../bench/v8.ts';

const recipe = await recipeLike('galvao-knn', {
  windowSeconds: 1,
  hopSeconds: 1,
  features: [{ bands: ['alpha', 'beta', 'gamma'], names: ['activity'] }],
  calibration: { mode: 'range', seconds: 5 },
  model: { kind: 'knn', k: 3 },
});
const experiment = await syntheticExperiment(scratchFolder(), recipe, {
  channels: ['F3', 'F4', 'O1'],
});
const trained = await trainModel(experiment, QUIET);
const plan = quantizeModel(trained);
const model = describeModel(plan, trained.provenance);
const module = await generateModule(plan, 'portable');
const testSignals = [];
for await (const testSignal of await prepareTestSignals(plan, experiment.dataset.trials, QUIET))
  testSignals.push(testSignal);

const engineWith = (profile) =>
  v8Engine({ ...module, profile: encodeWearerProfile(profile) }, plan.blockSamples);
const recordsOf = (profile, trial) =>
  Array.from(
    engineWith(profile).stream(testSignals[trial].counts, { words: recordWords(model) }),
    ({ words }) => words,
  );
const calibrated = withCalibration(
  emptyWearerProfile(model),
  model,
  recordsOf(emptyWearerProfile(model), 0).slice(0, 5),
  'then',
);

test('a module that is calibrated on the baseline predicts what evaluate scores', () => {
  const examples = experiment.examples.filter(
    ({ trial }) => trial === experiment.dataset.trials[1],
  );
  const ratings = (profile) =>
    recordsOf(profile, 1).map((words) => [words[0] / RATING_ONE, words[1] / RATING_ONE]);
  expect(ratings(calibrated)).toEqual(
    predictFixed(experiment, trained.heads, examples).predictions,
  );
  expect(recordsOf(emptyWearerProfile(model), 1)).not.toEqual(recordsOf(calibrated, 1));
});

test('any enrolments are stored whole, are exact, and can be erased one at a time', async () => {
  const enrolment = fc.record({
    trial: fc.nat(5),
    windows: fc.integer({ min: 1, max: 6 }),
    statement: fc.record({
      valence: fc.integer({ min: 1, max: 9 }),
      arousal: fc.integer({ min: 1, max: 9 }),
    }),
  });
  const enrolAll = (enrolments) =>
    enrolments.reduce((profile, { trial, windows, statement }) => {
      const records = recordsOf(calibrated, trial).slice(-windows);
      return withEnrolment(profile, model, records, answersTo(model, statement), 'now');
    }, calibrated);
  await fc.assert(
    fc.asyncProperty(
      fc.array(enrolment, { minLength: 1, maxLength: 4 }),
      fc.nat(),
      async (enrolments, pick) => {
        const profile = enrolAll(enrolments);
        expect(decodeWearerProfile(encodeWearerProfile(profile), model, 'port')).toEqual(profile);
        const testSignal = [testSignals[enrolments[0].trial]];
        const result = await compare(
          applyWearerProfile(plan, profile.heads),
          engineWith(profile),
          testSignal,
          QUIET,
        );
        expect(result).toEqual({ windows: 12, mismatches: 0 });
        expect(
          (await compare(plan, engineWith(profile), testSignal, QUIET)).mismatches,
        ).toBeGreaterThan(0);
        const index = pick % enrolments.length;
        expect(withoutEnrolment(profile, index)).toEqual(enrolAll(enrolments.toSpliced(index, 1)));
      },
    ),
    { numRuns: 25 },
  );
});

test('a profile of a later version is refused', () => {
  const bytes = encodeWearerProfile(calibrated);
  bytes[4] = 2;
  expect(() => decodeWearerProfile(bytes, model, 'COM3')).toThrow(/COM3.*Update eegforge/);
});

test("a wearer's ratings become the classes that the model was trained on", () => {
  const from = { ratings: ['valence', 'arousal'], min: 1, max: 5, cuts: [3] };
  const targets = [
    { kind: 'class', name: 'quadrant', labels: ['LVLA', 'LVHA', 'HVLA', 'HVHA'], from },
  ];
  const quadrants = { ...model, targets, heads: [{ targets: [0], row: { at: 0, bytes: 4 } }] };
  expect(answersTo(quadrants, { valence: 4, arousal: 3 }).codes).toEqual([2]);
  expect(answersTo(quadrants, { label: 'LVHA' }).codes).toEqual([1]);
  expect(() => answersTo(quadrants, { valence: 7, arousal: 3 })).toThrow('from 1 to 5');
  expect(() => answersTo(quadrants, { label: 'LVHB' })).toThrow('Did you mean LVHA');
  expect(() => answersTo(quadrants, { valence: 4, arousal: 3, dominance: 2 })).toThrow(
    'no use for --dominance',
  );
});
