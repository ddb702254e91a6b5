import { DatabaseError } from '../errors.js';
import type { Row } from './value.js';

type MapRows = (rows: Row[]) => unknown[] | Promise<unknown[]>;

/** Turns each failure of an ORM's `map` into a rejection. It stays synchronous where `map` is. */
export function guardMap(map: MapRows): MapRows {
  return (rows) => {
    try {
      const mapped = map(rows);
      return Array.isArray(mapped) ? mapped : mapped.catch(refuse);
    } catch (cause) {
      return refuse(cause);
    }
  };
}

/** What a mapping threw may quote a stored value, so it is kept out of the message. */
async function refuse(cause: unknown): Promise<never> {
  throw new DatabaseError(
    'INVALID_ROW',
    'The statement ran, but the ORM could not read a row of its result, as when a JSON column ' +
      "holds other text. See this error's cause, and mend the row or the schema.",
    { cause },
  );
}
