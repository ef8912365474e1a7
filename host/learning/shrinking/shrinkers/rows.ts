// Shrinks KNNs and SVMs, which store rows of inputs. A projection makes the rows shorter, and
// prototypes (rows that each stand for many windows) make them fewer.

import type { TrainingSet } from '../../learner.ts';
import { type Projection, projectRows } from '../../algorithms/projection.ts';
import {
  type DataShape,
  inWords,
  layerBytes,
  type SettingsOf,
  type Shrinker,
  type Variant,
} from '../shrinker.ts';
import { largestPassing } from '../../ranking.ts';
import { clusterRows } from '../prototypes/clusters.ts';
import { discriminants } from '../prototypes/discriminants.ts';
import { refinePrototypes } from '../prototypes/refine.ts';
import { affineBytes } from './networks.ts';
import { learn } from '../../learners/registry.ts';
import { machineCount } from '../../algorithms/svm/machines.ts';

const DIMENSIONS = [16, 12, 8, 4, 32, 64];
/** Rows up to this wide are also tried unprojected, since a projection costs code and weights. */
const NARROW = 32;
/** The fewest windows for each prototype. An average of fewer would keep most of their noise. */
const MIN_MEMBERS = 4;
const MAX_PROTOTYPES = 8192;
const LARGEST_C = 10_000;

/** The inputs as they are, or a projection of them. */
interface Space {
  width: number;
  projects: boolean;
  /** The size of the projection's table. */
  bytes: number;
}

/** The spaces to try. Those whose projection leaves half of the bytes for rows come first. */
function spacesOf({ features: { length: inputs } }: DataShape, bytes: number): Space[] {
  const projected = DIMENSIONS.filter((width) => width < inputs).map((width) => ({
    width,
    projects: true,
    bytes: layerBytes(width, inputs),
  }));
  const plain = inputs <= NARROW ? [{ width: inputs, projects: false, bytes: 0 }] : [];
  const isCheap = (space: Space): boolean => space.bytes <= bytes / 2;
  return [...projected.filter(isCheap), ...plain, ...projected.filter((one) => !isCheap(one))];
}

function mapInto(space: Space, data: TrainingSet): { projection?: Projection; rows: TrainingSet } {
  if (!space.projects) return { rows: data };
  const projection = discriminants(data, space.width);
  return { projection, rows: projectRows(projection, data) };
}

function summarise(rows: string, { projects, width }: Space): string {
  return projects ? `${rows} in ${width} learned dimensions` : rows;
}

function minRows({ classCounts }: DataShape): number {
  return Math.max(...classCounts, 2);
}

export const knn: Shrinker<SettingsOf<'knn'>> = {
  validationRows: 16_384,

  variants(settings, shape, bytes) {
    const bytesOf = (space: Space, rows: number): number =>
      space.bytes + rows * inWords(space.width) + shape.classCounts.length * inWords(2 * rows);
    const everyWindow = (space: Space): Variant => ({
      minBytes: bytesOf(space, shape.rowCount),
      projects: space.projects,
      fit(data) {
        const { projection, rows } = mapInto(space, data);
        const learned = learn({ ...settings, k: Math.min(settings.k, rows.rowCount) }, rows);
        return { projection, learned, summary: summarise('every window', space) };
      },
    });
    const prototypes = (space: Space, share = 1): Variant => ({
      minBytes: bytesOf(space, minRows(shape) / share),
      projects: space.projects,
      fit(data, bytes) {
        const most = Math.min(Math.floor(data.rowCount / MIN_MEMBERS), MAX_PROTOTYPES);
        const room = largestPassing(1, most, (count) => bytesOf(space, count) <= bytes);
        const start = mapInto(space, data);
        const centres = clusterRows(start.rows, Math.max(room * share, minRows(shape)));
        const { projection, rows } = refinePrototypes(data, start.projection, centres);
        return {
          projection,
          // The prototypes were optimized for the single nearest neighbour by Euclidean distance.
          learned: learn({ ...settings, k: 1, metric: 'euclidean' }, rows),
          summary: summarise(`${rows.rowCount} prototypes`, space),
        };
      },
    });
    const spaces = spacesOf(shape, bytes);
    const likeliest = spaces.slice(0, 1);
    return [
      ...spaces.map((space) => prototypes(space)),
      ...likeliest.flatMap((space) => [prototypes(space, 1 / 4), prototypes(space, 1 / 16)]),
      ...likeliest.filter(({ projects }) => projects).map(everyWindow),
      everyWindow({ width: shape.features.length, projects: false, bytes: 0 }),
    ];
  },
};

export const svm: Shrinker<SettingsOf<'svm'>> = {
  validationRows: 1024,

  variants(settings, shape, bytes) {
    const { classCounts, features } = shape;
    const machines = machineCount(classCounts);
    const { kernel, degree } = settings;
    const isLinear = kernel === 'linear' || (kernel === 'polynomial' && degree === 1);
    // A linear SVM with one machine for each target is stored as weights, with no support vectors.
    if (isLinear && machines === classCounts.length) {
      const fit: Variant['fit'] = (data) => ({
        learned: learn(settings, data),
        summary: 'a linear SVM',
      });
      return [{ minBytes: affineBytes(shape), fit }];
    }
    const wide = { width: features.length, projects: false, bytes: 0 };
    const spaces = [...spacesOf(shape, bytes), ...(features.length > NARROW ? [wide] : [])];
    return spaces.map((space) => {
      const bytesOf = (rows: number): number =>
        space.bytes + rows * inWords(space.width) + inWords(2 * rows * machines);
      return {
        minBytes: bytesOf(minRows(shape)),
        projects: space.projects,
        fit(data, bytes) {
          const { projection, rows } = mapInto(space, data);
          const most = Math.min(rows.rowCount, MAX_PROTOTYPES);
          const count = largestPassing(1, most, (count) => bytesOf(count) <= bytes);
          const centres = count < rows.rowCount ? clusterRows(rows, count) : rows;
          // A prototype stands for many windows, so the cost of an error on it is raised to match.
          const c = Math.min((settings.c * rows.rowCount) / centres.rowCount, LARGEST_C);
          const gamma = space.projects ? 'auto' : settings.gamma;
          return {
            projection,
            learned: learn({ ...settings, c, gamma }, centres),
            summary: summarise(`up to ${centres.rowCount} support vectors`, space),
          };
        },
      };
    });
  },
};
