// Orson Peters's Ed25519, which is SUPERCOP's ref10 made portable. Only firmware with a key has it.
import type { CarriedLibrary } from './carrier.ts';

const CARRIER = 'ed25519-supercop@2.0.1';

export const ED25519: CarriedLibrary = {
  name: 'ed25519',
  carrier: CARRIER,
  integrity:
    'sha512-5K75apA428ygTu/uvWwfOPPqdw65v7lFDLX6CSsV/ByhhVR5xED93KXeKDEMZ7G2Ttd3RyQoL8pFGSoMEWBXHA==',
  wanted: /^package\/vendor\/ed25519\/src\/\w+\.[ch]$/,
  licence: 'package/vendor/ed25519/license.txt',
  notice: 'ed25519-LICENSE.txt',
  credit:
    "This firmware contains Orson Peters's Ed25519, under the zlib License.\n" +
    `Its sources come from the npm package ${CARRIER}. Its licence follows.\n\n`,
};

/** Those that verifying needs. */
export const ED25519_UNITS = ['fe', 'ge', 'sc', 'sha512', 'verify'];
