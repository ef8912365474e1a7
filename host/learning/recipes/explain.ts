// Turns a recipe's schema violations into a message that names the key and suggests a correction.

import { z } from 'zod';
import { didYouMean, listed, quoted } from '../../support/text/hints.ts';
import { recipeSchema } from './recipe.ts';

export function recipeJsonSchema(): object {
  return z.toJSONSchema(recipeSchema, { io: 'input', target: 'draft-7' });
}

/** Every key and every literal value in the schema, at any depth, for "did you mean" hints. */
function vocabulary(
  node: unknown,
  keys = new Set<string>(),
  words = new Set<string>(),
): [Set<string>, Set<string>] {
  if (typeof node === 'object' && node !== null) {
    const { properties = {}, const: word } = node as { properties?: object; const?: unknown };
    for (const key of Object.keys(properties)) keys.add(key);
    if (typeof word === 'string') words.add(word);
    for (const child of Object.values(node)) vocabulary(child, keys, words);
  }
  return [keys, words];
}

export function explainIssues(issues: z.core.$ZodIssue[], content: unknown): string {
  // A misspelt key is reported as both unknown and missing. The unknown key is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const where = z.core.toDotPath(issue.path) || 'the recipe';
  const found = issue.path.reduce(
    (node, key) => (node as Record<PropertyKey, unknown> | undefined)?.[key],
    content,
  );
  const [keys, words] = vocabulary(recipeJsonSchema());

  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    keys.delete(key);
    return `${where} has the unknown key ${quoted(key)}.${didYouMean(key, keys) || ' Remove it.'}`;
  }
  if (found === undefined) return `${where} is missing. Add it.`;
  if (
    issue.code === 'invalid_value' &&
    typeof found === 'string' &&
    typeof issue.values[0] === 'string'
  ) {
    const choices = issue.values.map(String);
    return `${where} is ${quoted(found)}, and may be ${listed(choices)}.${didYouMean(found, choices)}`;
  }
  if (issue.code === 'invalid_union' && typeof found === 'string') {
    return `${where} is ${quoted(found)}, which is unknown.${didYouMean(found, words) || ` ${issue.message}.`}`;
  }
  const detail = issue.code === 'invalid_key' ? issue.issues[0].message : issue.message;
  return `${where} is not right (${detail}). Correct it.`;
}
