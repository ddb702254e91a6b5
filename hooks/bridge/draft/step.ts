import { randomId } from '../../../src/transport/transport.js';
import { differenceOf } from './difference.js';

/** More characters than a spelling correction or an input method replaces at once. */
const LONG_CUT = 20;

/** Edits that are undone together. */
export interface Step {
  readonly name: string;
  /** The value before the first of them. */
  readonly origin: unknown;
}

/** The undo step of an edit from `last` to `next`: the open one, if it can join that. */
export function stepFor(open: Step | undefined, last: unknown, next: unknown): Step {
  return open && !wipesOut(open, last, next) ? open : { name: randomId(), origin: last };
}

/** A step keeps only its two ends, so no undo could bring back what such an edit takes from it. */
function wipesOut({ origin }: Step, last: unknown, next: unknown): boolean {
  if (typeof last !== 'string' || typeof next !== 'string') return next === origin && next !== last;
  // A last Backspace is still typing.
  if (next === '') return [...last].length > 1;
  const { start, oldEnd } = differenceOf(last, next);
  return oldEnd - start > LONG_CUT;
}
