let collator: Intl.Collator | undefined;

/**
 * As in a dictionary, with digits as numbers. Not in the user's locale, so that every device agrees.
 * Only the same text is equal, so `=` and UNIQUE mean what they always do.
 */
export function compareAsPeopleDo(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b) || Number(a > b) - Number(a < b);
}
