// Synthetic signals, in microvolts.

export const EMOTIV = 'AF3 AF4 F3 F4 F7 F8 FC5 FC6 O1 O2 P7 P8 T7 T8'.split(' ');

/** The twin of test/reference/expected/signals.py. */
export function generatedEeg(channel, samples, rate = 128) {
  let state = 1000 + 7919 * channel;
  const rhythms = [
    [0.1, 80],
    [5.5, 12],
    [9 + channel / 5, 20 + channel],
    [19, 7],
    [37, 3],
    [50, 15],
  ];
  return Float64Array.from({ length: samples }, (_, i) => {
    state = (state * 48271) % 2147483647;
    const waves = rhythms.reduce(
      (sum, [hz, size]) => sum + size * Math.sin((2 * Math.PI * hz * i) / rate + channel),
      0,
    );
    return 4200 + waves + 24 * (state / 2147483647 - 0.5);
  });
}

export function sine(hz, amplitude, samples, rate = 128) {
  return Float64Array.from(
    { length: samples },
    (_, i) => amplitude * Math.sin((2 * Math.PI * hz * i) / rate),
  );
}

const RAIL = 1e6;

/** What a front end gives on a bad day. Each changes ordinary EEG, sample by sample. */
export const EDGE_CASES = {
  flat: () => 4200,
  railed: () => RAIL,
  'railed partway': (value, i) => (i < 300 ? value : -RAIL),
  'a 60,000 µV offset': (value) => value + 60_000,
  'an offset that arrives': (value, i) => value + (i > 100 ? 60_000 : 0),
  'a 0.1 µV signal': (value) => (value - 4200) / 1000,
  'full-scale steps': (_, i) => (Math.floor(i / 97) % 2 ? RAIL : -RAIL),
  'full scale at half the rate': (_, i) => (i % 2 ? RAIL : -RAIL),
  'one spike': (_, i) => (i === 400 ? RAIL : 0),
  'a burst in silence': (value, i) => (i % 500 < 12 ? (i % 2) * value : 0),
};

/** Every edge case at once, one to a channel, starting from case number `first`. */
export function edgeSignals(channelCount, samples, first = 0) {
  const cases = Object.values(EDGE_CASES);
  return Array.from({ length: channelCount }, (_, channel) =>
    generatedEeg(channel, samples).map(cases[(first + channel) % cases.length]),
  );
}
