// The stages among which a board's meter divides a module's cost.

/** In the flags of a module's `reset`: it is to announce each stage as it enters it. */
export const RESET_METER = 4;

const ROLES = {
  unannounced: 'input',
  input: 'input',
  quality: 'input',
  biquads: 'conditioning',
  average: 'conditioning',
  cancel: 'conditioning',
  threshold: 'conditioning',
  window: 'input',
  whole: 'source',
  fir: 'source',
  iir: 'source',
  wavelet: 'source',
  modes: 'source',
  hjorth: 'measure',
  energy: 'measure',
  entropy: 'measure',
  spectralEntropy: 'measure',
  rawEntropy: 'measure',
  differentialEntropy: 'measure',
  piecewiseEntropy: 'measure',
  bandPower: 'measure',
  oscillation: 'measure',
  higuchi: 'measure',
  asymmetry: 'asymmetry',
  scaling: 'model',
  knn: 'model',
  network: 'model',
  svm: 'model',
  trees: 'model',
  smoothing: 'model',
} as const;

export type MeteredStage = keyof typeof ROLES;
export type StageRole = (typeof ROLES)[MeteredStage];

/** A stage's number is its place here. Bundles hold those numbers, so new stages go last. */
export const METERED_STAGES = Object.keys(ROLES) as MeteredStage[];

export function roleOf(stage: MeteredStage): StageRole {
  return ROLES[stage];
}
