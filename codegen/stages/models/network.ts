import type { ModuleWriter } from '../../generate/module-writer.ts';
import { defineStage, type HeadContext } from '../stage.ts';
import { type LayerPlan, type NetworkPlan, networkSchema } from './network-plan.ts';
import { predictFromScores, scoreCount } from './scores.ts';

type Shape = [height: number, width: number, depth: number];

/** The maps alternate between the two scratch areas. */
const MAPS = ['WORK', 'HELD'];

export const network = defineStage('model', networkSchema, {
  workingWords: (_stage, classCounts) => scoreCount(classCounts),

  emit(stage, writer, head) {
    writer.use('memory', ...MAPS);
    writer.useKernels('widen');
    writer.needWork(stage.cells.length * 2);
    let shape: Shape = [stage.height, stage.width, stage.cells.length / stage.height / stage.width];
    const statements = [emitInputs(stage, writer, head)];
    stage.layers.forEach((layer, index) => {
      const maps = `${MAPS[(index + 1) % 2]}, ${MAPS[index % 2]}`;
      const [call, next] = emitLayer(
        layer,
        shape,
        maps,
        `${head.prefix} layer ${index + 1}`,
        writer,
      );
      statements.push(`${call} // ${next.join(' x ')}`);
      shape = next;
      writer[index % 2 ? 'needWork' : 'needHeld'](2 * shape[0] * shape[1] * shape[2]);
    });
    return [
      ...statements,
      `widen(${head.workings}, ${MAPS[stage.layers.length % 2]}, ${shape[2]}, 0);`,
      ...predictFromScores(writer, head, (score) => {
        writer.use('decisions', 'clampRating');
        return `clampRating(${score})`;
      }),
    ];
  },
});

function emitInputs({ cells }: NetworkPlan, writer: ModuleWriter, head: HeadContext): string {
  if (cells.every((input, cell) => input === cell)) {
    writer.useKernels('centreBytes');
    return `centreBytes(WORK, ${head.inputs}, ${cells.length});`;
  }
  writer.use('network', 'placeInputs');
  const table = writer.array(`${head.prefix} cells`, cells, 'The input in each cell, or -1.');
  return `placeInputs(WORK, ${head.inputs}, ${table}, ${cells.length});`;
}

/** The call that runs a layer between two maps, and the shape that it leaves. */
export function emitLayer(
  layer: LayerPlan,
  [height, width, depth]: Shape,
  maps: string,
  title: string,
  writer: ModuleWriter,
): [string, Shape] {
  if (layer.kind === 'maxPool') {
    writer.useKernels('maxPool');
    return [`maxPool(${maps}, ${height}, ${width}, ${depth});`, [height >> 1, width >> 1, depth]];
  }
  const outputs = layer.biases.length;
  const geometry =
    layer.kind === 'dense'
      ? [1, 1, height * width * depth, 1, 1]
      : [height, width, depth, layer.kernelHeight, layer.kernelWidth];
  const settings = writer.array(
    title,
    Int32Array.of(...geometry, outputs, layer.low, layer.high),
    'Height, width and depth in; kernel height and width; outputs; their lowest and highest.',
  );
  const taps = layer.weights.length / outputs;
  const filterWords = 2 + Math.ceil(taps / 4);
  const filters = new Int32Array(outputs * filterWords);
  for (let output = 0; output < outputs; output++) {
    filters.set([layer.biases[output], layer.gains[output]], output * filterWords);
    new Int8Array(filters.buffer).set(
      layer.weights.subarray(output * taps, (output + 1) * taps),
      (output * filterWords + 2) * 4,
    );
  }
  writer.useKernels('convolve');
  const table = writer.table(title, filters, 'Bias, gain and weights of each output.', filterWords);
  return [`convolve(${maps}, ${settings}, ${table});`, [geometry[0], geometry[1], outputs]];
}
