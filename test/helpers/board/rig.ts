import { onTestFinished } from 'vitest';
import { findBoard, listBoards } from '../../../host/device/boards/board.ts';
import { startEmulator } from '../../../host/device/emulation/emulator.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import { asEmulated, hasFlashFile, hasSourceWire } from '../../../host/device/emulation/qemu.ts';
import { Device } from '../../../host/device/connection/device.ts';
import { pack, unsignedWords } from '../../../host/support/bytes.ts';
import { crc32 } from '../../../host/support/crc32.ts';
import { Link } from '../../../host/device/connection/link.ts';
import { FrameType, Status } from '../../../host/device/protocol/protocol.ts';
import { StatusError } from '../../../host/device/protocol/status-error.ts';
import { handshake } from '../../../host/device/connection/connection.ts';
import { openSerialWire } from '../../../host/device/connection/wire.ts';
import { silentReporter } from '../../../host/support/reporter.ts';

export const emulatedBoards = listBoards().filter(({ emulator }) => emulator.kind !== 'none');
export const sourceBoards = emulatedBoards.filter(hasSourceWire);
export const flashFileBoards = emulatedBoards.filter(hasFlashFile);

/** Starts a board for one test, which fails if the board crashes. */
export async function emulate(
  board = findBoard('native'),
  { sanitize, settings, ...options } = {},
) {
  const crashes = [];
  const reporter = { ...silentReporter, warn: (message) => crashes.push(message) };
  const firmware = await buildFirmware(asEmulated(board), { sanitize, settings });
  const emulator = await startEmulator(board, { firmware, reporter, settings, ...options });
  onTestFinished(async () => {
    await emulator.stop();
    if (crashes.length > 0) throw new Error(crashes[0]);
  });
  return emulator;
}

const pass = (bytes, deliver) => deliver(bytes);

/** Connects through a real port. `toBoard` and `toHost` may tamper with what passes. */
export async function attach(
  port,
  { toBoard = pass, toHost = pass, timeoutMs = 8000, baudRate = 115200 } = {},
) {
  const wire = await openSerialWire(port, baudRate);
  const tampered = {
    ...wire,
    write: (bytes) => toBoard(bytes, wire.write),
    listen: (onBytes, onLost) => wire.listen((bytes) => toHost(bytes, onBytes), onLost),
  };
  const link = new Link(tampered, timeoutMs);
  onTestFinished(() => link.close());
  return { wire, link, device: new Device(link, await handshake(link), silentReporter) };
}

export async function rig(board, options = {}) {
  const emulator = await emulate(board, options);
  return { emulator, ...(await attach(emulator.port, options)) };
}

/** Makes a request and gives the board's status. */
export async function statusOf(link, type, payload) {
  try {
    await link.request(type, payload);
    return Status.ok;
  } catch (error) {
    if (error instanceof StatusError) return error.status;
    throw error;
  }
}

/** Uploads without the host's own checks, to see what the firmware makes of an image. */
export async function forceUpload(link, image, options = {}) {
  const { bytes = image.length, crc = crc32(image), begin = FrameType.begin } = options;
  let status = await statusOf(link, begin, pack([image.length]));
  for (let at = 0; status === Status.ok && at < bytes; at += 1024) {
    status = await statusOf(link, FrameType.write, pack([at], image.subarray(at, at + 1024)));
  }
  return status === Status.ok ? statusOf(link, FrameType.commit, pack([crc])) : status;
}

/** A copy of an image, edited, with its checksum put right. */
export function withFreshCrc(image, edit) {
  const copy = Buffer.from(image);
  edit(copy);
  copy.writeUInt32LE(crc32(copy.subarray(8)), 4);
  return copy;
}

/** The link's losses, and the parts of the board's status that the host does not read. */
export async function diagnostics({ link }) {
  const words = unsignedWords(await link.request(FrameType.status, undefined, 40));
  const [damagedRequests, repeatedRequests, unsentBytes] = words.slice(5);
  const confirmed = words[11] === 1;
  return { ...link.losses, damagedRequests, repeatedRequests, unsentBytes, confirmed };
}

/** The cycles of a Pico in this process, since its last restart. */
export function usageOf({ chip: { awakeCycles, asleepCycles } }) {
  return { cycles: Math.round(awakeCycles + asleepCycles), awakeCycles: Math.round(awakeCycles) };
}
