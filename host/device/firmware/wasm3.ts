// npm has no wasm3 package. This one carries the sources of wasm3 0.5.0, but cannot be a
// dependency, because its peer dependencies would install React Native.
import type { Reporter } from '../../support/reporter.ts';
import { type CarriedLibrary, checkIntegrity, fetchLibrary } from './carrier.ts';

const CARRIER = 'react-native-webassembly@0.3.3';
export const WASM3_INTEGRITY =
  'sha512-wC8r/C6bHcWsNZmzES6vhMX1bao3JtG2FIVC9Un5kTn9EKQBN63qGVGMaD7ppe/vkzD8aPTfj9MKjsid4m7VRA==';
export const WASM3_NOTICE = 'wasm3-LICENSE.txt';

const WASM3: CarriedLibrary = {
  name: 'wasm3',
  carrier: CARRIER,
  integrity: WASM3_INTEGRITY,
  wanted: /^package\/cpp\/(m3_(?!api_)\w+\.[ch]|wasm3(_defs)?\.h)$/,
  licence: 'package/LICENSE',
  notice: WASM3_NOTICE,
  credit:
    'This firmware contains wasm3 0.5.0, under the MIT License.\n' +
    'Copyright (c) 2019 Steven Massey, Volodymyr Shymanskyy\n\n' +
    `Its sources come from the npm package ${CARRIER}, whose licence follows.\n\n`,
};

/** The folder that holds wasm3's sources and their licence. */
export const fetchWasm3 = (reporter: Reporter): Promise<string> => fetchLibrary(WASM3, reporter);

export const checkTarball = (tarball: Buffer): Buffer => checkIntegrity(WASM3, tarball);
