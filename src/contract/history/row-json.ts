// A row as JSON, the same in the database and in a delta: `[life, seen, rank]` if it is deleted, and
// otherwise `[life, seen, rank, { column: cell }, { column: stamp }]`. The last object is only for
// the columns whose stamp is not the life. A key is an array of cells.

import { isCell, NULL_CELL, type Cell } from './cell.js';
import type { RowState, Stamp, StampedCell } from './merge.js';

type StateJson = [Stamp, Stamp, Stamp, Record<string, Cell>?, Record<string, Stamp>?];

export function stateToJson({ life, seen, rank, cells }: RowState): string {
  const start = String(life);
  const head = `[${start},${seen},${rank === life ? start : rank}`;
  if (!cells) return `${head}]`;
  let values = '';
  let stamps = '';
  cells.forEach(({ value, stamp }, column) => {
    const name = quoted(column);
    values += `${values && ','}${name}:${quoted(value)}`;
    if (stamp !== life) stamps += `${stamps && ','}${name}:${stamp}`;
  });
  return `${head},{${values}},{${stamps}}]`;
}

/** Most text needs no escape, and to see that is quicker than `JSON.stringify`. */
function quoted(text: string): string {
  return /[^ !#-[\]-\ud7ff]/.test(text) ? JSON.stringify(text) : `"${text}"`;
}

export function stateOfJson(json: unknown): RowState {
  const [life, seen, rank, values, stamps] = json as StateJson;
  if (!values) return { life, seen, rank, cells: undefined };
  const cells = new Map<string, StampedCell>();
  for (const column in values) {
    const stamp = Object.hasOwn(stamps!, column) ? stamps![column]! : life;
    cells.set(column, { value: values[column]!, stamp });
  }
  return { life, seen, rank, cells };
}

/** For what comes from elsewhere. */
export function isStateJson(json: unknown): boolean {
  if (!Array.isArray(json) || !(isStamp(json[0]) && isStamp(json[1]) && isStamp(json[2])))
    return false;
  if (json.length === 3) return true;
  return json.length === 5 && isRecordOf(json[3], isCell) && isRecordOf(json[4], isStamp);
}

export function isKeyJson(json: unknown): json is Cell[] {
  return (
    Array.isArray(json) &&
    json.length > 0 &&
    json.every((cell) => isCell(cell) && cell !== NULL_CELL)
  );
}

function isStamp(given: unknown): boolean {
  return Number.isSafeInteger(given) && (given as number) >= 0;
}

function isRecordOf(given: unknown, isEntry: (entry: unknown) => boolean): boolean {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return false;
  return Object.values(given).every(isEntry);
}
