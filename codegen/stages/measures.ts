// The stages that append feature values: measures of the current part, and values derived from those.

import type { DerivedPlan, MeasurePlan, OfKind } from '../plan/plan.ts';
import type { ModuleWriter } from '../writer/module-writer.ts';
import { call } from '../writer/text.ts';

/** The kernel `moments` writes three 64-bit numbers. */
const MOMENTS_BYTES = 24;

export function emitMeasure(writer: ModuleWriter, measure: MeasurePlan): string[] {
  switch (measure.kind) {
    case 'hjorth':
      writer.needWork(MOMENTS_BYTES);
      return ['hjorth()'];
    case 'energy':
      return ['partEnergy()'];
    case 'entropy':
      return ['partEntropy()'];
    case 'rawEntropy':
      return ['partRawEntropy()'];
    case 'differentialEntropy':
      writer.needWork(MOMENTS_BYTES);
      return ['differentialEntropy()'];
    case 'piecewiseEntropy': {
      const pieces = writer.constant('entropy pieces', measure.pieces);
      return [call('piecewiseEntropy', pieces)];
    }
    case 'spectralEntropy': {
      const { twiddles } = measure;
      writer.needWork((twiddles.length / 2 + 1) * 12);
      const size = writer.constant('spectral entropy FFT size', twiddles.length);
      return [call('spectralEntropy', size, twiddleTable(writer, twiddles))];
    }
    case 'bandPower':
      return emitBandPower(writer, measure);
    case 'oscillation':
      return ['oscillation()'];
    case 'higuchi': {
      const weights = writer.array('higuchi weights', measure.weights, 'One a lag, in Q24.');
      const maxLag = writer.constant('higuchi max lag', measure.weights.length);
      const offset = writer.constant('higuchi offset', measure.offset, 'In Q16.');
      return [call('higuchi', weights, maxLag, offset)];
    }
  }
}

function twiddleTable(writer: ModuleWriter, twiddles: Int16Array): string {
  return writer.table('twiddles', twiddles, 'Cosines and sines in Q14.', 2);
}

function emitBandPower(writer: ModuleWriter, measure: OfKind<MeasurePlan, 'bandPower'>): string[] {
  const { name, bins, taper } = measure;
  const [size, bandCount] = [taper.length, bins.length / 2];
  writer.needWork(bandCount * 8 + (size / 2 + 1) * 8 + size * 2);
  const bands = writer.constant(`${name} band count`, bandCount);
  const sumSpectra = call(
    'sumSpectra',
    writer.array(`${name} bins`, bins, 'The first bin and the number of bins of each band.'),
    bands,
    writer.constant(`${name} segment samples`, size),
    writer.constant(`${name} hop samples`, measure.hop),
    writer.table(`${name} taper`, taper, 'In Q15.'),
    twiddleTable(writer, measure.twiddles),
  );
  const divisor = writer.constant(`${name} log divisor`, measure.logDivisor, 'In Q16.');
  return [sumSpectra, call('appendBandPowers', bands, divisor)];
}

/** Names a derived stage after what it compares, such as "wavelet energy difference". */
function derivedTitle({ plan }: ModuleWriter, { kind, pairs }: DerivedPlan): string {
  const operands = pairs.map(([left]) => plan.values[left]);
  const features = [...new Set(operands.map(({ name }) => name.split('.').at(-1)))];
  const subject = features.length > 2 ? `${features[0]} and other` : features.join(' and ');
  const subtractsLogs = kind === 'difference' && operands.at(0)?.encoding === 'log';
  return `${subject} ${kind === 'ratio' || subtractsLogs ? 'ratio' : 'difference'}`;
}

export function emitDerived(writer: ModuleWriter, stage: DerivedPlan): string {
  const { values } = writer.plan;
  const title = derivedTitle(writer, stage);
  const rows = stage.pairs.map(([left, right]) => ({
    numbers: [left, right],
    comment: `${values[left].name}, ${values[right].name}`,
  }));
  const pairs = writer.annotatedArray(`${title} pairs`, 'u16', rows, 'Indices of values.');
  const count = writer.constant(`${title} count`, rows.length);
  switch (stage.kind) {
    case 'difference':
      return call('appendDifferences', pairs, count);
    case 'expandedDifference': {
      const unit = writer.constant(`${title} unit exponent`, stage.unitExponent);
      return call('appendExpandedDifferences', pairs, count, unit);
    }
    case 'signedDifference':
      return call('appendSignedDifferences', pairs, count);
    case 'ratio': {
      const ofSignedLogs = writer.constant(`${title} of signed logs`, stage.ofSignedLogs);
      return call('appendRatios', pairs, count, ofSignedLogs);
    }
  }
}
