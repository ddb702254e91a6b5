/** Stands on both sides of a match. It is random, so that no stored text can pass for it. */
export const MARK = `\ufdd0${Math.random().toString(36).slice(2)}\ufdd1`;

/** A piece of text, to render as text. */
export interface FtsSegment {
  text: string;
  isMatch: boolean;
}

/** Splits what an index's `highlight` or `snippet` gave into its matches and the text between. */
export function ftsSegments(marked: string | null): FtsSegment[] {
  return String(marked ?? '')
    .split(MARK)
    .flatMap((text, index) => (text ? { text, isMatch: index % 2 === 1 } : []));
}
