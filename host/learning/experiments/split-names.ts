// The names of the splits. They stand alone so that the command line can list them cheaply.

/** From the most lenient to the strictest, each with what it holds out. */
export const SPLITS = {
  shuffled: 'windows held out at random',
  blocked: 'a fifth of each trial held out at a time',
  trial: 'whole trials held out',
  session: 'whole sessions held out',
  subject: 'whole people held out',
};

export type SplitName = keyof typeof SPLITS;
