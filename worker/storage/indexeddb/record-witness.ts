import { peekRecord, readRecord } from '../../../src/contract/stored/site-database.js';

/** The browser closes a connection first, and answers no new one until it has cleared the data. */
const WAITS_MS = [0, 20, 100, 500, 2_000];

/** Whether the database that `site` was opened on has been removed. */
export async function isRecordGone(
  id: string,
  site: IDBDatabase,
  databaseId: string | undefined,
): Promise<boolean> {
  if (await readRecord(site).catch(() => undefined)) return false;
  for (const wait of WAITS_MS) {
    await new Promise((resolve) => setTimeout(resolve, wait));
    const isGone = await peekRecord(id).then(
      (record) => record?.databaseId !== databaseId,
      () => false,
    );
    if (isGone) return true;
  }
  return false;
}
