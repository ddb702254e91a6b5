import { DatabaseError } from 'react-live-sqlite/cloudflare';
import { encodeValue } from '../../../src/statement/encode-value.js';

/** What each call gave or threw, in turn, as text that keeps bigints and bytes apart. */
export async function outcomes(...calls: (() => unknown)[]) {
  const list: string[] = [];
  for (const call of calls) {
    try {
      list.push(encodeValue(await call()));
    } catch (error) {
      list.push(error instanceof DatabaseError ? error.code : `threw ${String(error)}`);
    }
  }
  return list;
}

/** The error that a call must fail with. */
export async function failure(call: () => unknown) {
  try {
    await call();
  } catch (error) {
    if (error instanceof DatabaseError) return error;
    throw error;
  }
  throw new Error(`It did not fail: ${String(call)}`);
}
