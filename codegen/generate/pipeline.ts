// Lays out the pipeline's functions, and lets each stage write its own statements.

import { RESET_METER } from '../plan/meter.ts';
import type { GroupPlan, MeasurePlan, Plan } from '../plan/plan.ts';
import { RESET_TRACE } from '../plan/profile.ts';
import type { RecordLayout } from '../plan/record.ts';
import { emitQuality } from '../stages/quality.ts';
import { CONDITIONING, DERIVED, MEASURES, SOURCES } from '../stages/registry.ts';
import { writeHeads } from './heads.ts';
import type { ModuleWriter } from './module-writer.ts';
import { commentText } from './text.ts';

/** Shorter blocks would gain too little from packing, and longer ones do not fit a unit. */
const PACKED_BLOCK = { least: 16, most: 32 };

/** A unit's samples share one scale, so the history must start where a unit does. */
export function packsHistory({ blockSamples, leadSamples }: Plan): boolean {
  const { least, most } = PACKED_BLOCK;
  return blockSamples >= least && blockSamples <= most && leadSamples % blockSamples === 0;
}

export function writePipeline(writer: ModuleWriter, layout: RecordLayout): void {
  const { plan } = writer;
  writer.use('stream', 'INPUT', 'keepBlock', 'receiveBlock', 'resetStream', 'slideWindow');
  writer.use('record', 'RECORD', 'beginValues', 'resetRecord');
  writer.use('trace', 'beginWindowTrace', 'resetTrace');
  writer.use('meter', 'resetMeter');
  const blockBytes = plan.channels.length * plan.blockSamples * 4;
  writer.needHeld(blockBytes);
  if (packsHistory(plan)) writer.needWorkAndPart(blockBytes);

  const step = [
    writer.announce('input'),
    'receiveBlock();',
    writer.announce('quality'),
    emitQuality(writer, layout.qualityAt),
    ...writeConditioning(writer),
    writer.announce('window'),
    'if (!keepBlock()) return 0;',
    '',
    'beginValues();',
    'beginWindowTrace();',
    ...plan.groups.flatMap((group) => writeGroup(writer, group)),
    ...(plan.derived.length > 0 ? [writer.announce('asymmetry')] : []),
    ...plan.derived.flatMap((stage) => DERIVED.of(stage).emit(stage, writer)),
    ...writeHeads(writer, layout),
    writer.announce('window'),
    'slideWindow();',
    'return 1;',
  ];
  writer.routine({
    name: 'step',
    doc: 'Takes in the block at inputAddress(). Returns 1 when that completes a window.',
    isExported: true,
    returnType: 'i32',
    statements: step,
  });
  writer.routine({
    name: 'reset',
    doc: 'Starts a stream. Bit 0 asks for digests, bit 1 says that there is a profile, and bit 2 a meter.',
    isExported: true,
    parameters: [{ name: 'flags', type: 'i32' }],
    statements: [
      'resetStream();',
      'resetRecord();',
      `resetTrace((flags & ${RESET_TRACE}) != 0);`,
      `resetMeter((flags & ${RESET_METER}) != 0);`,
      ...writer.resets,
    ],
  });
  for (const [name, value, doc] of [
    [
      'inputAddress',
      'INPUT',
      `${plan.blockSamples} frames of ${plan.channels.length} i32 samples.`,
    ],
    ['outputAddress', 'RECORD', `${layout.words} i32 words, the predictions first.`],
    ['memoryBytes', '__data_end', 'The module touches no memory beyond this.'],
  ]) {
    writer.routine({
      name,
      doc,
      isExported: true,
      returnType: 'usize',
      statements: [`return ${value};`],
    });
  }
}

function writeConditioning(writer: ModuleWriter): string[] {
  return writer.plan.conditioning.flatMap((stage, index) => {
    writer.use('stream', 'traceStage');
    writer.use('trace', 'tracing');
    return [
      writer.announce(stage.kind),
      ...CONDITIONING.of(stage).emit(stage, writer),
      `if (tracing) traceStage(${index + 1});`,
    ];
  });
}

function writeMeasure(writer: ModuleWriter, measure: MeasurePlan): string[] {
  return [writer.announce(measure.kind), ...MEASURES.of(measure).emit(measure, writer)];
}

function writeGroup(writer: ModuleWriter, group: GroupPlan): string[] {
  const { plan } = writer;
  writer.use('window', 'loadWindow');
  const statements = [writer.announce('window'), 'loadWindow(channel);'];
  for (const analysis of group.analyses) {
    const source = plan.sources[analysis.source];
    const parts = analysis.parts.map((part, at) => [
      ...part.flatMap((index) => writeMeasure(writer, plan.measures[index])),
      ...(part.length > 0 && at + 1 < analysis.parts.length ? [writer.announce(source.kind)] : []),
    ]);
    statements.push(
      '',
      `// ${commentText(source.name)}`,
      writer.announce(source.kind),
      ...SOURCES.of(source).emit(source, writer, parts),
    );
  }
  const analyse = writer.routine({
    name: 'analyseChannel',
    doc: `Appends the values of one of: ${group.channels.map((at) => plan.channels[at]).join(', ')}.`,
    parameters: [{ name: 'channel', type: 'i32' }],
    statements,
  });
  const [first] = group.channels;
  const end = first + group.channels.length;
  const consecutive = group.channels.every((channel, at) => channel === first + at);
  return consecutive && group.channels.length > 1
    ? [`for (let channel = ${first}; channel < ${end}; channel++) ${analyse}(channel);`]
    : group.channels.map(
        (channel) => `${analyse}(${channel}); // ${commentText(plan.channels[channel])}`,
      );
}
