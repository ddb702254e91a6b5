// Tells what sort of thing a field holds, as a person does at a glance. No value is read by this.

import { looksLikeNumber } from '../numbers.js';

export type Kind = 'empty' | 'text' | 'number' | 'year' | 'date' | 'code';

/** What is longer is text, and would make the patterns slow. */
const MAX_VALUE_LENGTH = 100;
const PLACEHOLDER = /^(?:[-–—.:?]*|#?n\/?a|null|nan)$/i;
const MONTH = '\\p{L}{3,9}\\.?';
const DATE = new RegExp(
  `^(?:\\d{1,4}[-/.年]\\d\\d?[-/.月]\\d{1,4}|\\d{4}[-/]\\d\\d$|\\d\\d?:\\d\\d` +
    `|\\d\\d?[-/. ]+${MONTH}[-/, ]+\\d{2,4}\\b|${MONTH} \\d\\d?,? \\d{4})`,
  'u',
);
/** What stands around the digits of `£5`, `(5.00)`, `5%`, `5,00-` and `EUR 5`. */
const AROUND_AMOUNT =
  /^(?:[-+(\s]|[A-Z]{0,2}\p{Sc}|[A-Z]{3} )+|(?:[-)%\s\p{Sc}]|[CD]R|kr| [A-Z]{3})+$/gu;
const CODE = /^(?:(?=.*\d{3})[\w="/-]+|\S+@\S+\.\w+|https?:\/\/\S+)$/;

export function isFilled(field: string): boolean {
  return field.trim() !== '';
}

export function kindOf(field: string): Kind {
  const text = field.trim();
  if (text.length > MAX_VALUE_LENGTH) return 'text';
  if (PLACEHOLDER.test(text)) return 'empty';
  if (/^(?:1[7-9]|20)\d\d$/.test(text)) return 'year';
  if (DATE.test(text)) return 'date';
  if (looksLikeNumber(bareAmount(text))) return 'number';
  return CODE.test(text) ? 'code' : 'text';
}

export function bareAmount(text: string): string {
  return text.length > MAX_VALUE_LENGTH ? '' : text.replace(AROUND_AMOUNT, '');
}

/** The kind that two thirds of a column's values have. */
export function kindOfColumn(kinds: (Kind | undefined)[]): Kind {
  const filled = kinds.filter((kind) => kind !== undefined && kind !== 'empty');
  if (filled.length === 0) return 'empty';
  if (filled.every((kind) => kind === 'year')) return 'year';
  const isUsual = (wanted: Kind): boolean =>
    3 * filled.filter((kind) => fitsColumn(kind!, wanted)).length >= 2 * filled.length;
  return (['number', 'date', 'code'] as const).find(isUsual) ?? 'text';
}

export function fitsColumn(kind: Kind, column: Kind): boolean {
  const isNumber = (one: Kind): boolean => one === 'number' || one === 'year';
  if (kind === 'empty' || column === 'empty' || column === 'text') return true;
  return kind === column || (isNumber(kind) && isNumber(column));
}
