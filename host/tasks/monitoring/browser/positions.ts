// Computes an electrode's position on a head seen from above, from its name in the 10-20 system.

/** Each row's place from nasion to inion, in tenths. The halves are the 10-5 system's rows. */
const ROWS: Record<string, number> = {
  ...{ Fp: 1, AFp: 1.5, AF: 2, AFF: 2.5, F: 3, FFC: 3.5, FFT: 3.5, FC: 4, FT: 4, FCC: 4.5 },
  ...{ FTT: 4.5, C: 5, T: 5, CCP: 5.5, TTP: 5.5, CP: 6, TP: 6, CPP: 6.5, TPP: 6.5, P: 7 },
  ...{ PPO: 7.5, PO: 8, POO: 8.5, O: 9 },
};
/** The radius of the circle through Fpz, T7, Oz and T8, where the head's radius is 1. */
const RING = 0.8;

/** The distances to the right of Cz and behind it. Undefined for a name outside the system. */
export function positionOf(name: string): [number, number] | undefined {
  const [, letters, column, half] = /^([A-Z]+p?)(z|\d+)(h?)$/.exec(name) ?? [];
  const row: number | undefined = ROWS[letters];
  if (row === undefined) return undefined;
  const onMidline = row / 5 - 1;
  if (column === 'z') return [0, onMidline];
  // A row meets the ring at its electrodes 7 and 8. The rows Fp and O lie on the ring itself.
  const steps = Math.ceil(Number(column) / 2) - (half ? 0.5 : 0);
  const outwards = row === 1 || row === 9 ? Math.min(steps, 1) : Math.min(steps, 5) / 4;
  const angle = (row / 10) * Math.PI;
  const side = Number(column) % 2 === 1 ? -1 : 1;
  return [
    side * outwards * RING * Math.sin(angle),
    onMidline + outwards ** 2 * (-RING * Math.cos(angle) - onMidline),
  ];
}
