/** Low and high valence, each with low and high arousal. */
export const QUADRANTS = ['LVLA', 'LVHA', 'HVLA', 'HVHA'];

/** Low, medium and high valence, each with low, medium and high arousal. */
export const STATES = [
  ['depressed', 'miserable', 'distressed'],
  ['calm', 'neutral', 'excited'],
  ['relaxed', 'pleased', 'happy'],
].flat();
