// Python's binary pickles, protocols 1 to 5. The opcodes are described in its module pickletools.

import { InputError } from '../../../support/errors.ts';
import { FileBytes } from '../bytes.ts';
import { checkArraySize, sizeOf, type StoredArray } from '../numbers.ts';
import { Machine } from './machine.ts';
import { applyState, describeCall, knownName, notPlainData, ofKind, textOf } from './values.ts';
import type { Pickled } from './values.ts';

/** DEAP's files take about 90. The reader does not recurse, so this limits nesting too. */
const MAX_OPCODES = 100_000;
const STOP = '.';
const TEXT_PROTOCOL = /^\(dp\d\n/;

type Step = (machine: Machine) => unknown;

const pushing =
  (make: (machine: Machine) => Pickled | Promise<Pickled>): Step =>
  async (machine) =>
    machine.push(await make(machine));
const sequence = (items: Pickled[]): Pickled => ({ kind: 'sequence', items });

const STEPS: Partial<Record<string, Step>> = {
  '\x80': (m) => m.bytes(1), // PROTO
  '\x95': (m) => m.bytes(8), // FRAME
  '(': (m) => m.mark(), // MARK

  N: pushing(() => null), // NONE
  '\x88': pushing(() => 1), // NEWTRUE
  '\x89': pushing(() => 0), // NEWFALSE
  I: pushing(async (m) => parseInt(await m.line())), // INT
  L: pushing(async (m) => parseInt(await m.line())), // LONG
  J: pushing((m) => m.signed(4)), // BININT
  K: pushing((m) => m.unsigned(1)), // BININT1
  M: pushing((m) => m.unsigned(2)), // BININT2
  '\x8a': pushing(async (m) => m.signed(await m.unsigned(1))), // LONG1
  G: pushing(async (m) => (await m.bytes(8)).readDoubleBE()), // BINFLOAT

  U: pushing((m) => m.string(1, 'plain')), // SHORT_BINSTRING
  T: pushing((m) => m.string(4, 'plain')), // BINSTRING
  C: pushing((m) => m.string(1, 'plain')), // SHORT_BINBYTES
  B: pushing((m) => m.string(4, 'plain')), // BINBYTES
  '\x8e': pushing((m) => m.string(8, 'plain')), // BINBYTES8
  '\x96': pushing((m) => m.string(8, 'plain')), // BYTEARRAY8
  '\x8c': pushing((m) => m.string(1, 'utf8')), // SHORT_BINUNICODE
  X: pushing((m) => m.string(4, 'utf8')), // BINUNICODE

  ')': pushing(() => sequence([])), // EMPTY_TUPLE
  '\x85': pushing((m) => sequence(m.take(1))), // TUPLE1
  '\x86': pushing((m) => sequence(m.take(2))), // TUPLE2
  '\x87': pushing((m) => sequence(m.take(3))), // TUPLE3
  t: pushing((m) => sequence(m.takeMarked())), // TUPLE
  ']': pushing(() => sequence([])), // EMPTY_LIST
  a: (m) => m.append(m.take(1)), // APPEND
  e: (m) => m.append(m.takeMarked()), // APPENDS
  '}': pushing(() => ({ kind: 'dict', entries: new Map() })), // EMPTY_DICT
  s: (m) => m.setEntries(m.take(2)), // SETITEM
  u: (m) => m.setEntries(m.takeMarked()), // SETITEMS

  q: async (m) => m.memo.set(await m.unsigned(1), m.top), // BINPUT
  r: async (m) => m.memo.set(await m.unsigned(4), m.top), // LONG_BINPUT
  '\x94': (m) => m.memo.set(m.memo.size, m.top), // MEMOIZE
  h: pushing(async (m) => m.recall(await m.unsigned(1))), // BINGET
  j: pushing(async (m) => m.recall(await m.unsigned(4))), // LONG_BINGET

  c: pushing(async (m) => knownName(m.path, await m.line(), await m.line())), // GLOBAL
  '\x93': pushing((m) => knownName(m.path, ...m.take(2).map(textOf))), // STACK_GLOBAL
  R: pushing((m) => describeCall(m.path, ...(m.take(2) as [Pickled, Pickled]))), // REDUCE
  b: (m) => {
    // BUILD
    const [state] = m.take(1);
    applyState(m.path, m.top, state);
  },
};

/** Recognises a pickle by the opcodes that a container or an object starts with. */
export function isPickle(head: Buffer): boolean {
  const text = head.toString('latin1', 0, 8);
  const binary = text[0] === '\x80' && head[1] >= 2 && head[1] <= 5 && /[\x95}\]c(]/.test(text[2]);
  return binary || (text.startsWith('}q') && head[2] <= 1) || TEXT_PROTOCOL.test(text);
}

async function unpickle(file: FileBytes): Promise<Pickled> {
  const machine = new Machine(file);
  for (let count = 0; count < MAX_OPCODES; count++) {
    const opcode = (await machine.bytes(1)).toString('latin1');
    if (opcode === STOP) return machine.top;
    const step = STEPS[opcode];
    if (!step) throw notPlainData(file.path, `the opcode 0x${opcode.charCodeAt(0).toString(16)}`);
    await step(machine);
  }
  throw new InputError(
    `${file.path} is a pickle of over ${MAX_OPCODES} opcodes, the limit. ` +
      'Save its numbers as NumPy arrays, not as lists.',
  );
}

/** Locates the arrays of a pickled dictionary. It loads none of them, and runs nothing. */
export async function readPickledArrays(path: string): Promise<Map<string, StoredArray>> {
  const file = await FileBytes.open(path);
  if (TEXT_PROTOCOL.test((await file.head()).toString('latin1'))) {
    throw new InputError(`${path} is a pickle in text form. Save it with protocol 2 or later.`);
  }
  const arrays = new Map<string, StoredArray>();
  for (const [name, value] of ofKind(await unpickle(file), 'dict')?.entries ?? []) {
    const array = ofKind(value, 'array')?.array;
    if (!array) continue;
    checkArraySize(path, sizeOf(array.shape));
    arrays.set(name, array);
  }
  return arrays;
}
