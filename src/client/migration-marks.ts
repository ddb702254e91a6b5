// A mark stands for a migration in the database's record. Marks are stored, so they must never change.

import { DatabaseError } from '../contract/errors.js';
import { indexesOf, indexOfMigration } from './known-indexes.js';
import type { Migration, Settings } from './options.js';

/** A bundler rewrites a function's text, so nothing tells one from another. */
const FUNCTION = 'function';

/** `function`, `sql <hash>` or `index <hash> <name>`. */
export function markOf(step: Migration): string {
  // Checkouts and editors differ in their line ends, and in a last one.
  if (typeof step === 'string') return `sql ${hashOf(step.replace(/\r\n?/g, '\n').trim())}`;
  const index = indexOfMigration(step);
  return index ? `index ${hashOf(index.definition)} ${index.name}` : FUNCTION;
}

/** Ends a message about the database that is being opened. A file to import has no use for it. */
export function resetAdvice({ name, Transport }: Settings): string {
  return Transport
    ? ''
    : ` In development, deleteDatabase(${JSON.stringify(name)}) resets it, and deletes the data.`;
}

/** Refuses a list in which an applied migration has moved: what took its place would never run. */
export function checkOrder(
  marks: string[],
  settings: Settings,
  applied: string[] = [],
  reset = resetAdvice(settings),
): void {
  const indexes = indexesOf(settings);
  // An index that has moved is known by its name, even if it was edited too.
  const was = applied.map(identityOf);
  const now = marks.map(identityOf);
  for (const [from, identity] of was.slice(0, now.length).entries()) {
    if (identity === FUNCTION || identity === now[from]) continue;
    // A repeat that is where it was accounts for itself.
    const to = now.findIndex((other, at) => other === identity && other !== was[at]);
    if (to >= 0) {
      throw movedError(
        `it was applied as migrations[${from}], and is now migrations[${to}]. Put it back, and add a ` +
          `new migration at the end instead.${indexes?.adviceOnMove(to) ?? ''}${reset}`,
      );
    }
    const gap = indexes?.adviceOnGap(applied, from);
    if (gap && marks[from] !== markOf('')) throw movedError(gap);
  }
}

export function warnOfEdits(
  marks: string[],
  settings: Settings,
  applied: string[] = [],
  reset = resetAdvice(settings),
): void {
  const indexes = indexesOf(settings);
  const edited = marks.flatMap((mark, at) =>
    (applied[at] ?? mark) === mark || indexes?.adviceOnGap(applied, at) ? [] : `migrations[${at}]`,
  );
  if (edited.length === 0) return;
  console.warn(
    `react-live-sqlite: ${edited.join(', ')} changed after being applied, and will not run again. ` +
      `Undo the edit, and add a new migration at the end instead.${reset}`,
  );
}

export function movedError(detail: string): DatabaseError {
  return new DatabaseError(
    'MIGRATION_FAILED',
    `The database was left untouched, because a migration has moved: ${detail}`,
  );
}

function identityOf(mark: string): string {
  return mark.replace(/^index \w+/, 'index');
}

/** Two lanes of 32 bits. `crypto.subtle` is asynchronous, and missing from a page that is not secure. */
function hashOf(text: string): string {
  let first = 1;
  let second = 2;
  for (let at = 0; at < text.length; at++) {
    first = Math.imul(first ^ text.charCodeAt(at), 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul(second ^ first, 0x85ebca6b);
    second ^= second >>> 13;
  }
  return [first, second].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}
