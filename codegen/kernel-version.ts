/** The newest version of the kernel interface. */
export const KERNEL_VERSION = 2;

const ADDED_IN_VERSION_2 = new Set([
  'takeBlock',
  'biquadBlock',
  'packBlock',
  'unpackRing',
  'cascade',
  'fir32',
  'waveletStep',
  'scaledLog',
  'logEnergy',
  'rawEntropy',
  'addEnergies',
  'reach',
  'centreBytes',
  'storeBytes',
  'maxPool',
]);

/** The lowest version of the kernel interface that has all of these kernels. */
export function versionWith(kernels: string[]): number {
  return kernels.some((name) => ADDED_IN_VERSION_2.has(name)) ? 2 : 1;
}
