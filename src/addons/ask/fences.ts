/**
 * It may open within a line, and closes at the start or the end of one. One that never closes takes
 * the rest of the text, which keeps a run of openings from taking quadratic time.
 */
const FENCE = /(?<![`~])(`{3,}|~{3,})(\w*)\s([^]*?)(^[ \t]*\1|\1(?=[ \t\r]*$)|(?![^]))/gm;

export interface Fence {
  /** With its marks. */
  whole: string;
  language: string;
  code: string;
}

/** The code fences of a text, but for one that was cut off. */
export function fencesIn(text: string): Fence[] {
  return [...text.matchAll(FENCE)]
    .filter(([, , , , closing]) => closing)
    .map(([whole, , language, code]) => ({ whole, language: language!, code: code! }));
}
