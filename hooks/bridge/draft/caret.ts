// A browser puts the caret at the end of a field that is given another value. After an edit from
// elsewhere, or an undo, the user's next keys would land there.

import { differenceOf } from './difference.js';

/**
 * Notes the selection of the focused field, if that shows `before`. Gives a function that puts it back
 * beside the same text once the field shows `after`.
 */
export function noteCaret(before: unknown, after: unknown): (() => void) | undefined {
  if (typeof before !== 'string' || typeof after !== 'string' || before === after) return;
  const field = globalThis.document?.activeElement as HTMLInputElement | null | undefined;
  if (field?.value !== before) return;
  const { selectionStart, selectionEnd, selectionDirection } = field;
  // Some types of input, such as `email`, have no selection.
  if (selectionStart == null || selectionEnd == null || selectionStart === before.length) return;

  const { start, oldEnd, newEnd } = differenceOf(before, after);
  const moved = (at: number): number => (at <= start ? at : newEnd + Math.max(at - oldEnd, 0));
  return () => {
    // Anywhere but at the end, the application has placed it.
    if (field.value !== after || field.selectionStart !== after.length) return;
    field.setSelectionRange(moved(selectionStart), moved(selectionEnd), selectionDirection!);
  };
}
