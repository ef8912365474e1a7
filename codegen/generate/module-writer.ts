import { METERED_STAGES, type MeteredStage } from '../plan/meter.ts';
import type { Plan } from '../plan/plan.ts';
import { type IntegerArray, Tables } from './tables.ts';
import { commentText, constantName } from './text.ts';

export interface Constant {
  name: string;
  value: string;
  doc?: string;
}

export interface Routine {
  name: string;
  doc: string;
  parameters?: { name: string; type: string }[];
  returnType?: string;
  isExported?: boolean;
  statements: string[];
}

const NUMBERS_PER_LINE = 12;

/** Collects what the stages declare. Methods that declare something return its name. */
export class ModuleWriter {
  readonly imports = new Map<string, Set<string>>();
  readonly constants: Constant[] = [];
  readonly routines: Routine[] = [];
  readonly resets: string[] = [];
  readonly tables = new Tables();
  workBytes = 8;
  heldBytes = 8;
  private partlessBytes = 0;
  private readonly names = new Set<string>();
  private readonly declared = new Map<unknown, string>();

  constructor(readonly plan: Plan) {}

  /** Imports from a file of the AssemblyScript library. */
  use(file: string, ...names: string[]): void {
    this.importFrom(`./library/${file}`, names);
  }

  useKernels(...names: string[]): void {
    this.importFrom('./kernels', names);
  }

  useSettings(...names: string[]): void {
    this.importFrom('./settings', names);
  }

  /** The statement after which a board's meter counts towards this stage. */
  announce(stage: MeteredStage): string {
    this.use('meter', 'announce', 'metering');
    return `if (metering) announce(${METERED_STAGES.indexOf(stage)}); // ${stage}`;
  }

  needWork(bytes: number): void {
    this.workBytes = Math.max(this.workBytes, Math.ceil(bytes / 8) * 8);
  }

  /** For a time when no part is being measured, so that its memory is free too. */
  needWorkAndPart(bytes: number): void {
    this.partlessBytes = Math.max(this.partlessBytes, bytes);
  }

  get workAndPartBytes(): number {
    return Math.max(this.workBytes + 2 * this.plan.windowSamples, this.partlessBytes);
  }

  needHeld(bytes: number): void {
    this.heldBytes = Math.max(this.heldBytes, bytes);
  }

  constant(title: string, value: number | string, doc?: string): string {
    return this.once(`${title}=${value}`, () => this.declare(title, String(value), doc));
  }

  /** A few numbers in the module's own memory. */
  array(title: string, content: Int16Array | Int32Array, doc?: string): string {
    return this.once(content, () => {
      const rows = [];
      for (let at = 0; at < content.length; at += NUMBERS_PER_LINE) {
        rows.push({ numbers: [...content.subarray(at, at + NUMBERS_PER_LINE)] });
      }
      return this.annotatedArray(title, `i${content.BYTES_PER_ELEMENT * 8}`, rows, doc);
    });
  }

  annotatedArray(
    title: string,
    type: string,
    rows: { numbers: number[]; comment?: string }[],
    doc?: string,
  ): string {
    const lines = rows.map(
      ({ numbers, comment }) =>
        `  ${numbers.join(', ')},${comment ? ` // ${commentText(comment)}` : ''}`,
    );
    return this.declare(title, [`memory.data<${type}>([`, ...lines, '])'].join('\n'), doc);
  }

  /** Memory that lasts from block to block, and is zero at the start of a stream. */
  state(title: string, bytes: number | string): string {
    const name = this.declare(title, `memory.data(${bytes}, 8)`);
    this.use('memory', 'clear');
    this.resets.push(`clear(${name}, ${bytes});`);
    return name;
  }

  /** Numbers in flash. The constant holds their offset. */
  table(title: string, content: IntegerArray, doc: string, rowItems = 1): string {
    return this.once(content, () => {
      const name = this.unique(constantName(`${title} table`));
      const { offset, bytes } = this.tables.add(name, content, rowItems);
      this.constants.push({ name, value: String(offset), doc: `${doc} ${bytes} bytes of flash.` });
      return name;
    });
  }

  routine(routine: Routine): string {
    const name = this.unique(routine.name);
    this.routines.push({ ...routine, name });
    return name;
  }

  private importFrom(path: string, names: string[]): void {
    this.imports.set(path, new Set([...(this.imports.get(path) ?? []), ...names]));
  }

  private declare(title: string, value: string, doc?: string): string {
    const name = this.unique(constantName(title));
    this.constants.push({ name, value, doc });
    return name;
  }

  private once(key: unknown, declare: () => string): string {
    const name = this.declared.get(key) ?? declare();
    this.declared.set(key, name);
    return name;
  }

  private unique(wanted: string): string {
    let name = wanted;
    for (let suffix = 2; this.names.has(name); suffix++) name = `${wanted}_${suffix}`;
    this.names.add(name);
    return name;
  }
}
