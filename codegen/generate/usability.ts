// Writes the checks that decide whether a prediction is usable.

import type { Plan } from '../plan/plan.ts';
import type { RecordLayout } from '../plan/record.ts';
import type { Limits } from '../plan/usability.ts';
import { electrodeCount, qualityFlags } from '../stages/conditioning.ts';
import { wearerProfileEntry } from '../stages/models.ts';
import type { ModuleWriter } from '../writer/module-writer.ts';
import { call, commentText } from '../writer/text.ts';

/** In the order in which library/usable.ts reads them. */
const LIMITS: [keyof Limits, string][] = [
  ['bridged', 'bridged: the least distance of two electrodes'],
  ['unrelated', 'unrelated: the distance of the closest two, over the amplitude, in Q8'],
  ['quiet', 'amplitude: the least'],
  ['loud', 'amplitude: the most'],
  ['humming', 'mains: the most electrodes that hum'],
  ['novelty', 'novelty: the most, in Q8'],
];

const CHANNEL = { parameters: [{ name: 'channel', type: 'i32' }] };

/** Statements for the flow of a module. */
export interface UsabilityFlow {
  /** Follows the loading of `channel`'s window. */
  sketch: string;
  /** Follow the models. */
  judge: string[];
  /** The condition on which a prediction enters the smoothing. */
  isFit: string;
  /** Follow the smoothing. A missing calibration lasts a whole stream, so it need not stop that. */
  finish: string[];
}

export function writeUsability(
  writer: ModuleWriter,
  { sketchStride, limits }: NonNullable<Plan['usability']>,
  layout: RecordLayout,
): UsabilityFlow {
  const { channels, groups, heads, quality } = writer.plan;
  const flags = qualityFlags(writer, layout.qualityAt);
  const electrodes = electrodeCount(writer, quality.electrodes);
  writer.beginGroup('Whether a prediction is usable');
  const reasons = writer.recordField('reasons', layout.reasonsAt, 'A bit each; 0 if it is usable.');
  const checks = writer.recordField('signal checks', layout.checksAt, 'What the limits apply to.');
  const stride = writer.constant('sketch stride', sketchStride);
  const doc = "A few samples of each electrode's window.";
  const sketches = writer.constant('sketches', `memory.data(${electrodes} * SKETCH_BYTES, 4)`, doc);
  const rows = LIMITS.map(([key, comment]) => ({ numbers: [limits[key]], comment }));
  const table = writer.annotatedArray('usable limits', 'i32', rows);

  const sketchCall = call('sketchWindow', `${sketches} + channel * SKETCH_BYTES`, stride);
  const sketch = writer.stage('sketchChannel', 'usability', [sketchCall], CHANNEL);
  const analysed = new Set(groups.flatMap((group) => group.channels));
  const unread = channels.slice(0, quality.electrodes).flatMap((name, channel) => {
    if (analysed.has(channel)) return [];
    const calls = ['narrowWindow(channel)', sketchCall];
    writer.stage('sketchUnreadChannel', 'usability', calls, CHANNEL);
    return `stage.sketchUnreadChannel(${channel}); // ${commentText(name)}`;
  });
  const judgeCall = call('judgeWindow', reasons, checks, flags, sketches, electrodes, table);
  const uncalibrated = heads.flatMap(({ relative, model }, index) => {
    if (!relative) return [];
    const entry = wearerProfileEntry(writer, { title: model.kind, index });
    return `if (!isCalibrated(${entry})) addReason(${reasons}, UNCALIBRATED)`;
  });
  return {
    sketch: `${sketch};`,
    judge: [...unread, `${writer.stage('judgeUsability', 'usability', [judgeCall])};`],
    isFit: call('hasNoReasons', reasons),
    finish:
      uncalibrated.length > 0
        ? [`${writer.stage('checkCalibration', undefined, uncalibrated)};`]
        : [],
  };
}
