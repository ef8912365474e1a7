// Narrower networks. A linear model can only lose features.

import { cnnBody, layersAt } from '../../learners/cnn.ts';
import { type Architecture, sizeLayers } from '../../algorithms/networks/architecture.ts';
import { outputCount } from '../../algorithms/networks/outputs.ts';
import {
  type Design,
  largestPassing,
  learn,
  type Method,
  type SettingsOf,
  type Shape,
  shapeOf,
} from '../method.ts';
import { layerBytes } from '../size.ts';

/** With fewer, a few dead units would cut the outputs off from the inputs. */
const LEAST_UNITS = 4;
/** A narrow network learns less from each step, so it is also tried with longer steps. */
const BOLD_LEARNING_RATE = 0.01;
const WIDTH_STEPS = 64;

/** Two units for each output, and a second layer that adds them. */
export function affineBytes({ features, classCounts }: Shape): number {
  const outputs = outputCount(classCounts);
  return layerBytes(2 * outputs, features.length) + layerBytes(outputs, 2 * outputs);
}

export const linear: Method<SettingsOf<'linear'>> = {
  validationRows: 4096,
  designs: (settings, shape) => [
    {
      leastBytes: affineBytes(shape),
      fit: (data) => ({ learned: learn(settings, data), summary: 'a linear model' }),
    },
  ],
};

function mlpBytes(hidden: number[], { features, classCounts }: Shape): number {
  const widths = [features.length, ...hidden, outputCount(classCounts)];
  return widths.slice(1).reduce((sum, units, at) => sum + layerBytes(units, widths[at]), 0);
}

export const mlp: Method<SettingsOf<'mlp'>> = {
  validationRows: 2048,

  designs(settings, shape) {
    const design = (depth: number, learningRate: number): Design => {
      const layers = settings.hidden.slice(0, depth);
      const widest = Math.max(...layers);
      const scaled = (width: number): number[] =>
        layers.map((units) =>
          Math.max(Math.round((units * width) / widest), Math.min(units, LEAST_UNITS)),
        );
      return {
        leastBytes: mlpBytes(scaled(0), shape),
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
      Math.max(BOLD_LEARNING_RATE, settings.learningRate),
      settings.learningRate,
    ]);
    const depths = new Set([Math.min(2, settings.hidden.length), 1, settings.hidden.length]);
    return [...rates].flatMap((rate) => [...depths].map((depth) => design(depth, rate)));
  },

  wholeBytes: ({ hidden }, data) => mlpBytes(hidden, shapeOf(data)),
};

function cnnBytes(width: number, { features, classCounts }: Shape): number {
  const body = cnnBody(features, width);
  const layers: Architecture['layers'] = [
    ...body.layers,
    { kind: 'dense', units: outputCount(classCounts) },
  ];
  const sized = sizeLayers({ ...body, layers }).filter(({ fanIn }) => fanIn > 0);
  return sized.reduce((sum, { output, fanIn }) => sum + layerBytes(output.depth, fanIn), 0);
}

export const cnn: Method<SettingsOf<'cnn'>> = {
  validationRows: 256,

  designs(settings, shape) {
    const widthAt = (step: number): number => (settings.width * step) / WIDTH_STEPS;
    const fit: Design['fit'] = (data, bytes) => {
      const fits = (step: number): boolean => cnnBytes(widthAt(step), shape) <= bytes;
      const width = widthAt(largestPassing(1, WIDTH_STEPS, fits));
      const units = layersAt(width).flatMap((layer) => ('units' in layer ? layer.units : []));
      return {
        learned: learn({ ...settings, width }, data),
        summary: `layers of ${units.join(', ')} filters and units`,
      };
    };
    return [{ leastBytes: cnnBytes(widthAt(1), shape), fit }];
  },

  wholeBytes: ({ width }, data) => cnnBytes(width, shapeOf(data)),
};
