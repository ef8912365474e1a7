// Lays features out as an image for the CNN: the scalp in 8 x 9 cells, from above, nose at the top.

import { InputError } from '../../../support/errors.ts';
import type { Architecture } from './architecture.ts';

const GRID = [
  '.    .    AF3  Fp1  Fpz  Fp2  AF4  .    .',
  'F7   F5   F3   F1   Fz   F2   F4   F6   F8',
  'FT7  FC5  FC3  FC1  FCz  FC2  FC4  FC6  FT8',
  'T7   C5   C3   C1   Cz   C2   C4   C6   T8',
  'TP7  CP5  CP3  CP1  CPz  CP2  CP4  CP6  TP8',
  'P7   P5   P3   P1   Pz   P2   P4   P6   P8',
  '.    PO7  PO5  PO3  POz  PO4  PO6  PO8  .',
  '.    .    CB1  O1   Oz   O2   CB2  .    .',
].map((row) => row.split(/ +/));

const HEIGHT = GRID.length;
const WIDTH = GRID[0].length;

/** The electrode of each cell, row after row. No electrode is named with a dot. */
const PLACES = GRID.flat().map((name) => name.toLowerCase());

/** Puts a feature such as `F3.alpha.activity` at F3, in the plane of `alpha.activity`. */
export function layOutOnGrid(features: string[]): Omit<Architecture, 'layers'> {
  const electrodes = features.map((feature) => feature.split('.')[0]);
  const suffixes = features.map((feature, input) => feature.slice(electrodes[input].length));
  const planes = [...new Set(suffixes)];
  const cells = new Int16Array(HEIGHT * WIDTH * planes.length).fill(-1);
  const unplaced = new Set<string>();
  electrodes.forEach((electrode, input) => {
    const place = PLACES.indexOf(electrode.toLowerCase());
    if (place < 0) unplaced.add(electrode);
    else cells[place * planes.length + planes.indexOf(suffixes[input])] = input;
  });
  if (unplaced.size > 0) throw unplacedError([...unplaced]);
  return { height: HEIGHT, width: WIDTH, cells };
}

function unplacedError(unplaced: string[]): InputError {
  const pairs = unplaced.some((name) => name.includes('-'))
    ? ' A pair has no single place, so the recipe can have no asymmetry features.'
    : '';
  return new InputError(
    `The CNN's ${HEIGHT} x ${WIDTH} electrode grid has no place for ${unplaced.join(', ')}.${pairs} Choose electrodes of the 10-10 system with --channels, or use the mlp model.`,
  );
}
