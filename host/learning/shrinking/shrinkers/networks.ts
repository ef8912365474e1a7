// Shrinks networks by narrowing their layers. A linear model shrinks only by losing features.

import { cnnBody, layersAt } from '../../learners/networks.ts';
import { sizeLayers, withOutputLayer } from '../../algorithms/networks/architecture.ts';
import { outputCount } from '../../algorithms/networks/outputs.ts';
import {
  type DataShape,
  layerBytes,
  type SettingsOf,
  shapeOf,
  type Shrinker,
  type Variant,
} from '../shrinker.ts';
import { largestPassing } from '../../ranking.ts';
import { learn } from '../../learners/registry.ts';

/** In a narrower layer, a few dead ReLUs could cut the outputs off from the inputs. */
const MIN_UNITS = 4;
/** A narrow network learns slowly, so it is also tried with this higher learning rate. */
const HIGH_LEARNING_RATE = 0.01;
const WIDTH_STEPS = 64;

/** A quantized linear model has two units for each output, and a second layer that adds them. */
export function affineBytes({ features, classCounts }: DataShape): number {
  const outputs = outputCount(classCounts);
  return layerBytes(2 * outputs, features.length) + layerBytes(outputs, 2 * outputs);
}

export const linear: Shrinker<SettingsOf<'linear'>> = {
  validationRows: 4096,
  variants: (settings, shape) => [
    {
      minBytes: affineBytes(shape),
      fit: (data) => ({ learned: learn(settings, data), summary: 'a linear model' }),
    },
  ],
};

function mlpBytes(hidden: number[], { features, classCounts }: DataShape): number {
  const widths = [features.length, ...hidden, outputCount(classCounts)];
  return widths.slice(1).reduce((sum, units, at) => sum + layerBytes(units, widths[at]), 0);
}

export const mlp: Shrinker<SettingsOf<'mlp'>> = {
  validationRows: 2048,

  variants(settings, shape) {
    const variant = (depth: number, learningRate: number): Variant => {
      const layers = settings.hidden.slice(0, depth);
      const widest = Math.max(...layers);
      const scaled = (width: number): number[] =>
        layers.map((units) =>
          Math.max(Math.round((units * width) / widest), Math.min(units, MIN_UNITS)),
        );
      return {
        minBytes: mlpBytes(scaled(0), shape),
        fit(data, bytes) {
          const fits = (width: number): boolean => mlpBytes(scaled(width), shape) <= bytes;
          const hidden = scaled(largestPassing(0, widest, fits));
          return {
            learned: learn({ ...settings, hidden, learningRate }, data),
            summary: `hidden layers of ${hidden.join(', ')} units`,
          };
        },
      };
    };
    const rates = new Set([
      Math.max(HIGH_LEARNING_RATE, settings.learningRate),
      settings.learningRate,
    ]);
    const depths = new Set([Math.min(2, settings.hidden.length), 1, settings.hidden.length]);
    return [...rates].flatMap((rate) => [...depths].map((depth) => variant(depth, rate)));
  },

  unshrunkBytes: ({ hidden }, data) => mlpBytes(hidden, shapeOf(data)),
};

function cnnBytes(width: number, { features, classCounts }: DataShape): number {
  const layers = sizeLayers(withOutputLayer(cnnBody(features, width), classCounts));
  const sized = layers.filter(({ fanIn }) => fanIn > 0);
  return sized.reduce((sum, { output, fanIn }) => sum + layerBytes(output.depth, fanIn), 0);
}

export const cnn: Shrinker<SettingsOf<'cnn'>> = {
  validationRows: 256,

  variants(settings, shape) {
    const widthAt = (step: number): number => (settings.width * step) / WIDTH_STEPS;
    const fit: Variant['fit'] = (data, bytes) => {
      const fits = (step: number): boolean => cnnBytes(widthAt(step), shape) <= bytes;
      const width = widthAt(largestPassing(1, WIDTH_STEPS, fits));
      const units = layersAt(width).flatMap((layer) => ('units' in layer ? layer.units : []));
      return {
        learned: learn({ ...settings, width }, data),
        summary: `layers of ${units.join(', ')} filters and units`,
      };
    };
    return [{ minBytes: cnnBytes(widthAt(1), shape), fit }];
  },

  unshrunkBytes: ({ width }, data) => cnnBytes(width, shapeOf(data)),
};
