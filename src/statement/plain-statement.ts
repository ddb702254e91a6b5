import type { Params } from '../contract/values/value.js';
import type { RowMapping } from '../rows/row-mapping.js';

/** The one form that every kind of statement is brought to. Its parameters are not yet checked. */
export interface PlainStatement {
  readonly sql: string;
  readonly params?: Params;
  readonly mapping?: RowMapping;
}
