// Wires the models of the front ends to a chip, on the pins that the settings name.

import { GPIOPinState } from 'rp2040js';
import type { Settings } from '../../boards/settings.ts';
import type { Ads1299Bus } from '../sources/ads1299-bus.ts';
import type { Cyton } from '../sources/cyton.ts';
import type { Chip } from './chip.ts';
import type { Line } from './uart.ts';

const SPI_PIN_FUNCTION = 1;
const FASTEST_SPI_HZ = 4e6;

/** Calls `act` at each of a part's events. Call the result when the next one's time changes. */
function follow(
  chip: Chip,
  part: { nextEventNanos: number },
  now: () => number,
  act: () => void,
): () => void {
  const alarm = chip.clock.createAlarm(() => {
    act();
    schedule();
  });
  const schedule = (): void => alarm.schedule(Math.max(part.nextEventNanos - now(), 0));
  schedule();
  return schedule;
}

export function wireCyton(chip: Chip, cyton: Cyton, line: Line, now: () => number): void {
  const schedule = follow(chip, cyton, now, () => line.send(cyton.transmit()));
  line.hasFlowControl = false;
  line.onByte = (byte) => {
    cyton.receive(Uint8Array.of(byte));
    schedule();
  };
}

export function wireAds1299(
  chip: Chip,
  bus: Ads1299Bus,
  settings: Settings,
  now: () => number,
): void {
  const { rp2040, core } = chip;
  const pin = (name: string): (typeof rp2040.gpio)[number] => rp2040.gpio[Number(settings[name])];
  const dataReady = pin('dataReadyPin');
  const schedule = follow(chip, bus, now, () => {
    if (!bus.advance()) return;
    dataReady.setInputValue(true);
    if (dataReady.inputEnable) dataReady.setInputValue(false);
  });
  const onLevel = (name: string, changed: (low: boolean) => void): void =>
    void pin(name).addListener((state) => {
      changed(state === GPIOPinState.Low);
      schedule();
    });
  onLevel('selectPin', (low) => bus.select(0, low));
  onLevel('secondSelectPin', (low) => bus.select(1, low));
  onLevel('resetPin', (low) => bus.holdReset(low));

  const wires = ['spiMisoPin', 'spiClockPin', 'spiMosiPin'].map(pin);
  const spi = rp2040.spi[(wires[1].index >> 3) & 1];
  spi.onTransmit = (byte) => {
    const connected =
      wires[0].inputEnable && wires.every((wire) => wire.functionSelect === SPI_PIN_FUNCTION);
    const hz = spi.clockFrequency;
    const suits = spi.spiMode === 1 && spi.dataBits === 8 && hz > 0 && hz <= FASTEST_SPI_HZ;
    if (!spi.enabled || !connected || !suits)
      chip.fault('The ADS1299 needs SPI on its pins, in mode 1, with 8 bits, at 4 MHz or less');
    // The driver would spend these cycles polling, so they are charged without being run.
    core.cycles += Math.ceil((8 * rp2040.clkSys) / hz);
    chip.catchUp();
    spi.completeTransmit(bus.exchange(byte));
    schedule();
  };
}
