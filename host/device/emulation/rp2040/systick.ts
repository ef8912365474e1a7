// The core's 24-bit SysTick counter. It replaces rp2040js's, which raises a false interrupt when
// its value is cleared.

import type { Chip, Registers } from './chip.ts';

/** Register offsets, as the bus passes them: the low 14 bits of the address. */
const Offset = { control: 0x2010, reload: 0x2014, value: 0x2018 };
const [ENABLE, INTERRUPT, CORE_CLOCK] = [1, 2, 4];

export const isSysTick = (address: number): boolean =>
  address >= 0xe000e010 && address <= 0xe000e018;

export class SysTick implements Registers {
  private control = 0;
  private reload = 0;
  private value = 0;
  private valueNanos = 0;
  private readonly alarm;

  constructor(private readonly chip: Chip) {
    this.alarm = chip.clock.createAlarm(() => {
      if (this.control & INTERRUPT) chip.core.pendingSystick = chip.core.interruptsUpdated = true;
      this.count();
      this.schedule();
    });
  }

  read(offset: number): number {
    this.count();
    if (offset === Offset.control) return this.control;
    return offset === Offset.reload ? this.reload : this.value;
  }

  write(offset: number, value: number): void {
    this.count();
    if (offset === Offset.control) this.control = value & (ENABLE | INTERRUPT | CORE_CLOCK);
    else if (offset === Offset.reload) this.reload = value & 0xffffff;
    else this.value = 0;
    if (this.control & ENABLE && !(this.control & CORE_CLOCK))
      this.chip.fault("SysTick is modelled only on the core's clock");
    this.schedule();
  }

  private count(): void {
    const { clock, rp2040 } = this.chip;
    const cycles = Math.round(((clock.nanos - this.valueNanos) * rp2040.clkSys) / 1e9);
    const period = this.reload + 1;
    if (this.control & ENABLE) this.value = (this.value + period - (cycles % period)) % period;
    this.valueNanos = clock.nanos;
  }

  private schedule(): void {
    const cycles = this.value || this.reload + 1;
    if (this.control & ENABLE) this.alarm.schedule(cycles * (1e9 / this.chip.rp2040.clkSys));
    else this.alarm.cancel();
  }
}
