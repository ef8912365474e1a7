// Runs rp2040js's chip on its own clock. While the core sleeps, time jumps to the next alarm.

import { Simulator } from 'rp2040js';

/** Firmware did what would fault, hang or misbehave on silicon. */
export class ChipFault extends Error {}

export const hex = (value: number): string => `0x${(value >>> 0).toString(16)}`;

/** Takes the place of rp2040js's model of a peripheral. */
export interface Registers {
  read(offset: number): number;
  write(offset: number, value: number): void;
}

const WATCHDOG = 0x40058000;
/** Keeps a burst's cycle count within V8's small integers, which are the fastest to add. */
const MAX_BURST_CYCLES = 2 ** 24;
/** Missing in rp2040js: the latency of entry, and unstacking eight words on return. */
const EXCEPTION_CYCLES = { entry: 15, return: 9 };

export class Chip {
  private readonly simulator = new Simulator();
  readonly rp2040 = this.simulator.rp2040;
  readonly clock = this.simulator.clock;
  readonly core = this.rp2040.core;
  /** Cycles not spent in WFI. A core that waits for the flash or the SPI is awake. */
  awakeCycles = 0;
  asleepCycles = 0;
  state: 'running' | 'asleep' | 'polling' | 'stopped' = 'running';
  private burstCycles = 0;

  constructor() {
    const { core, rp2040 } = this;
    const ignore = (): void => undefined;
    const refuse = (unit: string, message: string): never => this.fault(`${unit}: ${message}`);
    rp2040.logger = { debug: ignore, info: ignore, warn: refuse, error: refuse };
    // rp2040js would start at 125 MHz, but a real chip starts on its ring oscillator.
    rp2040.updateClocks();
    const watchdog = rp2040.findPeripheral(WATCHDOG) as unknown as { onWatchdogTrigger(): void };
    watchdog.onWatchdogTrigger = () => {
      this.state = 'stopped';
      // Disable the watchdog, which at zero would otherwise fire for ever without time passing.
      rp2040.writeUint32(WATCHDOG, 0);
    };
    const [enter, leave] = [core.exceptionEntry.bind(core), core.exceptionReturn.bind(core)];
    core.exceptionEntry = (number) => {
      core.cycles += EXCEPTION_CYCLES.entry;
      enter(number);
    };
    core.exceptionReturn = (code) => {
      core.cycles += EXCEPTION_CYCLES.return;
      leave(code);
    };
  }

  fault(cause: string): never {
    throw new ChipFault(`${cause} (near ${hex(this.core.PC)}).`);
  }

  /** Brings the clock up to the core, and ends the burst, since the next alarm may now change. */
  catchUp(): void {
    const { cycles } = this.core;
    this.core.cycles = this.burstCycles = 0;
    this.awakeCycles += cycles;
    this.clock.tick(cycles * (1e9 / this.rp2040.clkSys));
  }

  runUntil(nanos: number): void {
    const { clock } = this;
    while (clock.nanos < nanos && this.state !== 'stopped') {
      const span = Math.min(nanos - clock.nanos, this.nanosToNextAlarm);
      const cycles = (span * this.rp2040.clkSys) / 1e9;
      if (this.isInterrupted) this.wake();
      if (this.state === 'running') {
        this.burst(Math.min(Math.floor(cycles) + 1, MAX_BURST_CYCLES));
        continue;
      }
      if (this.state === 'asleep') this.asleepCycles += cycles;
      else this.awakeCycles += cycles;
      clock.tick(span);
    }
  }

  get nanosToNextAlarm(): number {
    // rp2040js gives 0 both for no alarm and for one that is due, so fire the due ones first.
    this.clock.tick(0);
    return this.clock.nanosToNextAlarm || Infinity;
  }

  get isAsleep(): boolean {
    return this.state === 'asleep' && !this.isInterrupted;
  }

  private get isInterrupted(): boolean {
    const { core } = this;
    return (core.pendingInterrupts & core.enabledInterrupts) !== 0 || core.pendingSystick;
  }

  wake(): void {
    if (this.state !== 'stopped') this.state = 'running';
  }

  private burst(cycles: number): void {
    const { core } = this;
    this.burstCycles = cycles;
    while (core.cycles < this.burstCycles && !core.waiting) core.executeInstruction();
    // rp2040js would take the interrupt that ends a WFI even while interrupts are masked.
    if (core.waiting && this.state === 'running') this.state = 'asleep';
    core.waiting = false;
    this.catchUp();
  }
}
