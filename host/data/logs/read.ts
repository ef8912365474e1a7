// Finds logs, and reads one as far as it was written.

import { stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { z } from 'zod';
import { readHead } from '../arrays/bytes.ts';
import { listFiles } from '../../support/list-files.ts';
import { InputError } from '../../support/errors.ts';
import { readFileWithin } from '../../support/files.ts';
import { decodeText, textHead } from '../../support/text/decode.ts';
import { applyCorrections, readCorrections } from './corrections.ts';
import {
  headerSchema,
  type Line,
  LINE_SCHEMAS,
  LOG_FORMAT,
  LOG_VERSION,
  LOG_VERSIONS,
} from './format.ts';
import { type Marker, mendingWord } from './markers.ts';

/** About a million predictions. */
const MAX_LOG_BYTES = 400_000_000;
const SIGNATURE = new RegExp(`^\\s*\\{[^\\r\\n]*"format":\\s*"${LOG_FORMAT}"`);
const SIGNAL_ONLY = new RegExp(`^[^\\n]*"version":\\s*${LOG_VERSIONS.signalOnly}\\b`);
const USUAL_NAME = /^log-\d+\.jsonl$/i;

export interface Stretch extends Line<'stretch'> {
  path: string;
  /** The board, the model and the profile that it was recorded with, if there was a model. */
  board?: Line<'connected'>;
}

export interface Log {
  path: string;
  /** The file's name without its ending. */
  name: string;
  subject: string;
  /** Absent where the board may have been hardware. */
  how?: string;
  /** Its signal is a synthetic wearer's. */
  synthetic?: boolean;
  /** The cues that led the wearer. */
  cues?: string;
  /** Its markers may be notes, or mend others. In an older log such texts are labels. */
  mendable?: boolean;
  boards: Line<'connected'>[];
  stretches: Stretch[];
  predictions: Line<'prediction'>[];
  /** In order of time, corrected, and without those that were undone. */
  markers: Marker[];
  gaps: Line<'gap'>[];
}

/** The files that are logs, by their first line or, since an edit may spoil that, by their name. */
export async function logsAmong(files: string[]): Promise<string[]> {
  const logs: string[] = [];
  for (const file of files.filter((name) => /\.jsonl$/i.test(name))) {
    const head = await readHead(file).catch(() => undefined);
    if (!head?.length) continue;
    if (USUAL_NAME.test(basename(file)) || SIGNATURE.test(textHead(head))) logs.push(file);
  }
  return logs;
}

/** The log that a path names, or all the logs within a folder. */
export async function findLogs(path: string): Promise<string[]> {
  const status = await stat(path).catch(() => undefined);
  if (!status) return [];
  return logsAmong(status.isDirectory() ? await listFiles(path) : [path]);
}

/** Whether a path has logs of predictions. A dataset with a manifest stays one, though logs lie below it. */
export async function isLog(path: string): Promise<boolean> {
  const logs: string[] = [];
  for (const log of await findLogs(path))
    if (!SIGNAL_ONLY.test(textHead(await readHead(log)))) logs.push(log);
  const hasManifest = await stat(join(path, 'trials.csv')).then(Boolean, () => false);
  return logs.some((log) => !hasManifest || resolve(dirname(log)) === resolve(path));
}

function damaged(origin: string, cause: string): InputError {
  return new InputError(`${origin} is damaged: ${cause}. Correct the line, or copy the log again.`);
}

function parsed<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  origin: string,
): z.infer<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw damaged(origin, `its ${result.error.issues[0].path.join('.')} is missing or wrong`);
}

function* jsonLines(
  text: string,
  path: string,
): Generator<[{ type?: unknown } | null, string, number]> {
  const lines = text.split(/\r\n?|\n/);
  for (const [index, line] of lines.entries()) {
    const origin = `${path} line ${index + 1}`;
    let value;
    try {
      if (line.trim() === '') continue;
      value = JSON.parse(line);
    } catch {
      // A power cut may leave the last line unfinished.
      if (index > 0 && index === lines.length - 1) return;
      throw damaged(origin, 'it is not JSON');
    }
    yield [value, origin, index + 1];
  }
}

export async function readLog(path: string): Promise<Log> {
  const lines = jsonLines(decodeText(await readFileWithin(path, MAX_LOG_BYTES)).text, path);
  const header = parsed(headerSchema, lines.next().value?.[0], `${path} line 1`);
  const { version, subject, how, synthetic, cues, mendable } = header;
  const hasModel = version !== LOG_VERSIONS.signalOnly;
  if (version > LOG_VERSION) {
    throw new InputError(
      `${path} is a log of version ${version}, and this eegforge reads ${LOG_VERSION}. Update eegforge.`,
    );
  }
  const log: Log = {
    path,
    name: basename(path, extname(path)),
    subject: subject ?? basename(dirname(resolve(path))),
    ...{ how, synthetic, cues, mendable },
    ...{ boards: [], stretches: [], predictions: [], markers: [], gaps: [] },
  };
  let nextWindow: number | undefined;
  for (const [line, origin, number] of lines) {
    switch (String(line?.type).toLowerCase()) {
      case 'connected':
        if (hasModel) log.boards.push(parsed(LINE_SCHEMAS.connected, line, origin));
        break;
      case 'stretch': {
        const [stretch, board] = [parsed(LINE_SCHEMAS.stretch, line, origin), log.boards.at(-1)];
        if (!board && hasModel) throw damaged(origin, 'no line before it says which model ran');
        log.stretches.push({ ...stretch, path: join(dirname(path), stretch.file), board });
        break;
      }
      case 'prediction': {
        const prediction = parsed(LINE_SCHEMAS.prediction, line, origin);
        const { window, lost } = prediction;
        if (nextWindow !== undefined && window !== nextWindow + lost)
          throw damaged(
            origin,
            `it has window ${window} where ${nextWindow + lost} is due, so lines are missing or repeated`,
          );
        nextWindow = window + 1;
        log.predictions.push(prediction);
        break;
      }
      case 'marker': {
        const marker = { ...parsed(LINE_SCHEMAS.marker, line, origin), line: number, origin };
        if (mendable && mendingWord(marker.text) === 'undo') log.markers.pop();
        else log.markers.push(marker);
        break;
      }
      case 'gap':
        log.gaps.push(parsed(LINE_SCHEMAS.gap, line, origin));
        // The board may have started again.
        nextWindow = undefined;
    }
  }
  applyCorrections(log.markers, await readCorrections(path), path);
  log.markers.sort((a, b) => a.elapsed - b.elapsed);
  return log;
}

/** A stray copy of a log would count its signal twice. */
export function requireDistinct(logs: Log[]): void {
  const owners = new Map<string, string>();
  for (const { path, stretches } of logs) {
    for (const stretch of stretches) {
      const owner = owners.get(stretch.path) ?? path;
      if (owner !== path)
        throw new InputError(`${owner} and ${path} are logs of the same signal. Remove the copy.`);
      owners.set(stretch.path, path);
    }
  }
}
