import type { Option } from 'commander';

export interface Definition {
  usage: string;
  summary: string;
  options: Option[];
  examples: string[];
  load(): Promise<(...operands: never[]) => unknown>;
}
