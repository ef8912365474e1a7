import { messageOf } from '../errors.ts';

/** Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const costs = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substitution = costs[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? costs[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(costs[i - 1][j] + 1, row[j - 1] + 1, substitution, swap);
    }
    costs.push(row);
  }
  return costs[a.length][b.length];
}

/** The choice that `word` most likely misspells: one edit in three letters, three at most. */
export function nearestChoice(word: string, choices: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let allowed = Math.min(3, Math.floor(word.length / 3));
  for (const choice of choices) {
    if (Math.abs(choice.length - word.length) > allowed) continue;
    const distance = editDistance(word.toLowerCase(), choice.toLowerCase());
    if (distance <= allowed) [nearest, allowed] = [choice, distance - 1];
  }
  return nearest;
}

/** A sentence to append to a message, or nothing when no choice is near. */
export function didYouMean(word: string, choices: Iterable<string>): string {
  const nearest = nearestChoice(word, choices);
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}

/** A user's text as a message shows it: in quotes, short, and free of control characters. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

/** A list as a message shows it: the first items of a long one, and a count of the rest. */
export function listed(items: string[], most = 32): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** The message of `JSON.parse`, with a line number in the place of its character position. */
export function jsonFault(error: unknown, text: string): string {
  return messageOf(error).replace(
    /(?: in JSON)? at position (\d+).*/,
    (_, at: string) => ` on line ${text.slice(0, Number(at)).split(/\r\n?|\n/).length}`,
  );
}
