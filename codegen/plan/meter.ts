// The stages among which a board's cost meter divides the cost of a window.

export const STAGE_ROLES = {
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
  usability: 'input',
} as const;

export type MeteredStage = keyof typeof STAGE_ROLES;
export type StageRole = (typeof STAGE_ROLES)[MeteredStage];

/** A stage's number is its index here. Built modules contain those numbers, so add stages last. */
export const METERED_STAGES = Object.keys(STAGE_ROLES) as MeteredStage[];
