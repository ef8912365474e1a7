import { stat } from 'node:fs/promises';
import { DeviceError, messageOf } from '../support/errors.ts';

/** Bytes to and from a board. */
export interface Wire {
  readonly name: string;
  readonly baudRate: number;
  write(bytes: Uint8Array): void;
  /** `onLost` is called if the other end goes away. */
  listen(onBytes: (bytes: Uint8Array) => void, onLost: () => void): void;
  close(): Promise<void>;
}

/** The serial binding reports system errors as text only. */
const CAUSES: [RegExp, string][] = [
  [
    /no such file|file not found|no such device/i,
    'it does not exist. Check the name and the cable, or start a board with `eegforge emulate`',
  ],
  [
    /cannot lock|busy|access denied/i,
    'it is busy. Close the other program that has it open, such as a serial monitor',
  ],
  [
    /permission denied|not permitted/i,
    'permission was denied. On Linux, join the dialout group ' +
      '(sudo usermod -aG dialout $USER) and log in again',
  ],
  [/inappropriate ioctl|is a directory/i, 'it is not a serial port. Check the name'],
];

export function portError(port: string, error: unknown): DeviceError {
  const message = messageOf(error);
  const cause = CAUSES.find(([pattern]) => pattern.test(message))?.[1] ?? message;
  return new DeviceError(`Cannot open the port ${port}: ${cause}.`, { cause: error });
}

export async function openSerialWire(port: string, baudRate: number): Promise<Wire> {
  // The binding would open an ordinary file, and then write frames into it.
  const file = process.platform === 'win32' ? undefined : await stat(port).catch(() => undefined);
  if (port === '' || (file && !file.isCharacterDevice())) {
    throw new DeviceError(`Cannot open the port ${port}: it is not a serial port. Check the name.`);
  }
  // Loaded here, so that commands without a port work where the native binding does not.
  const [{ SerialPortStream }, { autoDetect }] = await Promise.all([
    import('@serialport/stream'),
    import('@serialport/bindings-cpp'),
  ]).catch((error: unknown) => {
    throw new DeviceError(
      `Cannot open the port ${port}: the serial library does not load (${messageOf(error)}). ` +
        'Run `npm rebuild @serialport/bindings-cpp`.',
    );
  });
  const stream = new SerialPortStream({
    binding: autoDetect(),
    path: port,
    baudRate,
    autoOpen: false,
  });
  await new Promise<void>((resolve, reject) =>
    stream.open((error) => (error ? reject(portError(port, error)) : resolve())),
  );
  // What the board sent while nobody listened is stale.
  await new Promise((resolve) => stream.flush(resolve));
  return {
    name: port,
    baudRate,
    write: (bytes) => void stream.write(bytes),
    listen: (onBytes, onLost) =>
      void stream.on('data', onBytes).on('error', onLost).on('close', onLost),
    close: () => new Promise((resolve) => stream.close(() => resolve())),
  };
}
