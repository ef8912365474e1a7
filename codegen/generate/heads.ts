// From the features to the predictions: scaling, projection, each model, and smoothing.

import { classCountOf, type HeadPlan } from '../plan/plan.ts';
import { profileEntryOf, RESET_PROFILE } from '../plan/profile.ts';
import type { HeadLayout, RecordLayout } from '../plan/record.ts';
import { emitLayer } from '../stages/models/network.ts';
import { MODELS } from '../stages/registry.ts';
import type { ModuleWriter } from './module-writer.ts';
import { commentText, functionName } from './text.ts';

export function writeHeads(writer: ModuleWriter, layout: RecordLayout): string[] {
  const { heads } = writer.plan;
  if (heads.length === 0) return [];
  writer.use('inputs', 'beginStatus');
  if (heads.some(({ relative, model }) => relative ?? model.kind === 'knn')) {
    writer.use('profile', 'resetProfile');
    writer.resets.push(`resetProfile((flags & ${RESET_PROFILE}) != 0);`);
  }
  return [
    'beginStatus();',
    ...heads.map((head, index) => writeHead(writer, head, index, layout.heads[index])),
    ...writeSmoothing(writer),
  ];
}

function writeHead(writer: ModuleWriter, head: HeadPlan, at: number, layout: HeadLayout): string {
  const { plan } = writer;
  const { model, projection } = head;
  const targets = head.targets.map((index) => ({
    index,
    name: plan.targets[index].name,
    classCount: classCountOf(plan.targets[index]),
  }));
  const prefix = model.kind;
  const { inputCount, modelInputCount } = layout;
  const inRecord = (title: string, word: number, doc: string): string =>
    writer.constant(`${prefix} ${title}`, `RECORD + ${word} * 4`, doc);
  const profileEntry = (): string =>
    writer.constant(
      `${prefix} profile`,
      `0x${profileEntryOf(at).toString(16)}`,
      "Its entry in the wearer's profile.",
    );
  writer.use('record', 'setPrediction');
  writer.use('inputs', 'scaleInputs');

  let inputs = inRecord(
    'inputs',
    layout.inputsAt,
    `${inputCount} bytes; 128 is the training mean.`,
  );
  let scalings = writer.table(
    `${prefix} scaling`,
    head.scalings,
    'Value, centre and gain of each input.',
    3,
  );
  if (head.relative) {
    writer.use('profile', 'calibratedOr');
    scalings = `calibratedOr(${profileEntry()}, ${scalings})`;
  }
  const statements = [
    writer.announce('scaling'),
    `scaleInputs(${inputs}, ${inputCount}, ${plan.values.length}, ${scalings}, ${head.usualReach});`,
  ];
  if (projection) {
    const projected = inRecord('projected', layout.modelInputsAt, `${modelInputCount} bytes.`);
    const layer = { kind: 'dense', ...projection, low: -128, high: 127 } as const;
    writer.use('memory', 'HELD', 'WORK');
    writer.useKernels('centreBytes', 'storeBytes');
    writer.needWork(inputCount * 2);
    writer.needHeld(modelInputCount * 2);
    statements.push(
      `centreBytes(WORK, ${inputs}, ${inputCount});`,
      emitLayer(layer, [1, 1, inputCount], 'HELD, WORK', `${prefix} projection`, writer)[0],
      `storeBytes(${projected}, HELD, ${modelInputCount});`,
    );
    inputs = projected;
  }
  const workings = inRecord('workings', layout.workingsAt, "The model's intermediate results.");
  const context = { prefix, inputs, inputCount: modelInputCount, workings, targets, profileEntry };
  const names = targets.map(({ name }) => name).join(' and ');
  const predict = writer.routine({
    name: functionName('predict', names),
    doc: `Scales the features to bytes, and predicts ${names}.`,
    statements: [
      ...statements,
      writer.announce(model.kind),
      ...MODELS.of(model).emit(model, writer, context),
    ],
  });
  return `${predict}();`;
}

function writeSmoothing(writer: ModuleWriter): string[] {
  const { smoothingWindows, targets } = writer.plan;
  if (smoothingWindows === 1) return [];
  const span = writer.constant('smoothing windows', smoothingWindows);
  const statements = targets.map((target, index) => {
    const smooth = target.kind === 'class' ? 'smoothClass' : 'smoothRating';
    writer.use('smoothing', smooth);
    const history = writer.state(`${target.name} history`, `(1 + ${span}) * 4`);
    return `${smooth}(${index}, ${history}, ${span}); // ${commentText(target.name)}`;
  });
  return [writer.announce('smoothing'), ...statements];
}
