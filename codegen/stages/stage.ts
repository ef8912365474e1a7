// A stage is a schema for its part of the plan, and the way to write that part as AssemblyScript.

import { z } from 'zod';
import type { ModuleWriter } from '../generate/module-writer.ts';

/** Where a model finds its inputs and leaves its results, as AssemblyScript expressions. */
export interface HeadContext {
  /** Starts the names of this model's constants. */
  prefix: string;
  inputs: string;
  inputCount: number;
  workings: string;
  /** Declares where this model's entry in the wearer's profile is. */
  profileEntry(): string;
  /** A rating has no classes. */
  targets: { index: number; name: string; classCount: number }[];
}

/** Every `emit` returns statements, and declares through the writer whatever they need. */
export interface Emitters<Stage> {
  /** Statements for the newest block of every channel. */
  conditioning: { emit(stage: Stage, writer: ModuleWriter): string[] };
  /** `parts` holds the statements that measure each part; those of an unused part are empty. */
  source: { emit(stage: Stage, writer: ModuleWriter, parts: string[][]): string[] };
  /** Statements that append values of the current part. */
  measure: { emit(stage: Stage, writer: ModuleWriter): string[] };
  /** Statements that append values made from earlier ones. */
  derived: { emit(stage: Stage, writer: ModuleWriter): string[] };
  model: {
    emit(stage: Stage, writer: ModuleWriter, head: HeadContext): string[];
    /** How many words of intermediate results the model leaves in the record. */
    workingWords(stage: Stage, classCounts: number[]): number;
  };
}

type Role = keyof Emitters<unknown>;
type StageSchema = z.ZodObject<{ kind: z.ZodLiteral<string> }, z.core.$strict>;

export function defineStage<R extends Role, Schema extends StageSchema>(
  role: R,
  schema: Schema,
  emitter: Emitters<z.infer<Schema>>[R],
): { role: R; schema: Schema; emitter: unknown } {
  return { role, schema, emitter };
}

export interface Registry<R extends Role, Schema extends StageSchema> {
  schema: z.ZodType<z.infer<Schema>>;
  of(stage: z.infer<Schema>): Emitters<z.infer<Schema>>[R];
}

export function registry<
  R extends Role,
  Stages extends { role: R; schema: StageSchema; emitter: unknown }[],
>(_role: R, ...stages: Stages): Registry<R, Stages[number]['schema']> {
  type Stage = z.infer<Stages[number]['schema']>;
  const emitters = new Map(stages.map((stage) => [stage.schema.shape.kind.value, stage.emitter]));
  const schemas = stages.map((stage) => stage.schema) as [StageSchema];
  return {
    schema: z.discriminatedUnion('kind', schemas) as z.ZodType as z.ZodType<Stage>,
    of: (stage) => emitters.get((stage as { kind: string }).kind) as Emitters<Stage>[R],
  };
}
