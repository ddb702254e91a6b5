import type { SqlValue } from '../../hooks/index.js';
import { formatBytes } from '../ui/format.js';

/** How much of a value a cell needs, in characters or bytes. */
export const CLIP_LENGTH = 256;

const BLOB_PREVIEW_BYTES = 8;

export interface Cell {
  value: SqlValue;
  /** The size of a long value, of which `value` may be only the start. */
  fullBytes?: number;
}

export interface CellLook {
  kind: 'null' | 'number' | 'bigint' | 'text' | 'quoted' | 'blob';
  text: string;
}

/** One short line, by which values that look alike can be told apart. */
export function lookOf({ value, fullBytes }: Cell): CellLook {
  if (value === null) return { kind: 'null', text: 'NULL' };
  if (typeof value === 'number') return { kind: 'number', text: String(value) };
  if (typeof value === 'bigint') return { kind: 'bigint', text: String(value) };
  if (typeof value !== 'string') {
    const start = hexOf(value.subarray(0, BLOB_PREVIEW_BYTES), '');
    const more = value.length > BLOB_PREVIEW_BYTES ? '…' : '';
    return { kind: 'blob', text: `x'${start}${more}' ${formatBytes(fullBytes ?? value.length)}` };
  }
  const line = value.slice(0, CLIP_LENGTH).replace(/[^ -\uffff]/g, pictureOf);
  const text = value.length >= CLIP_LENGTH ? `${line}…` : line;
  // Bare, these would pass for NULL or for nothing.
  return /^\s*(null)?\s*$/i.test(text)
    ? { kind: 'quoted', text: `'${text}'` }
    : { kind: 'text', text };
}

/** Whether a cell's part of a long value can be the start of `whole`. */
export function isStartOf({ value }: Cell, whole: SqlValue): boolean {
  if (typeof value === 'string') return typeof whole === 'string' && whole.startsWith(value);
  return (
    value instanceof Uint8Array &&
    whole instanceof Uint8Array &&
    value.every((byte, at) => byte === whole[at])
  );
}

export function hexOf(bytes: Uint8Array, separator: string): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);
}

/** Unicode has a visible sign for each control character. */
function pictureOf(control: string): string {
  return control === '\n' ? '↵' : String.fromCharCode(0x2400 + control.charCodeAt(0));
}
