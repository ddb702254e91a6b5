import { openDatabase, type Database } from 'react-live-sqlite';
import { timed } from '../../sample.js';
import { checkEqual } from '../check.js';
import { newTitle, spreadId } from '../todos.js';
import { COUNT, FILL, migrations, ratioOf, RENAME } from './recorded-todos.js';

const LABELS = `${COUNT} INSERT INTO labels SELECT ?3 || i, 'label ' || i FROM n`;
const ASIDE = 10_000;

function open(name: string, history?: string[]): Database {
  return openDatabase({ name, storage: 'opfs', migrations, history });
}

const openRecorded = (name: string) => open(name, ['todos', 'labels']);

async function rename(db: Database, turn: number, count: number): Promise<number> {
  let changes = 0;
  const { ms } = await timed(async () => {
    for (let step = 0; step < count; step++)
      changes += (await db.execute(RENAME, [newTitle(), spreadId(turn * count + step, 1_000)]))
        .changes;
  });
  checkEqual('The changed rows', changes, count);
  return ms;
}

async function measureWrites(): Promise<Record<string, number>> {
  const [recorded, plain, other] = [openRecorded('recorded'), open('plain'), openRecorded('other')];
  await Promise.all([recorded.ready, plain.ready, other.ready]);
  const fill = async (db: Database) => (await timed(() => db.execute(FILL, [1, 20_000]))).ms;
  const bulk = (await fill(recorded)) / (await fill(plain));
  const write = await ratioOf([recorded, plain], (db, turn) => rename(db, turn, 25));

  await recorded.execute(LABELS, [1, ASIDE, 'a']);
  await other.execute(LABELS, [1, ASIDE, 'b']);
  const { conflicts } = await recorded.history.importDelta(await other.history.exportDelta());
  checkEqual('The rows set aside', conflicts, ASIDE);
  const aside = await ratioOf([recorded, plain], (db, turn) => rename(db, turn, 25));
  for (const db of [recorded, plain, other]) await db.close();
  return { bulk, write, aside };
}

async function measureDeltas(): Promise<Record<string, number>> {
  const [large, small, sender] = [
    openRecorded('large'),
    openRecorded('small'),
    openRecorded('sender'),
  ];
  // All three share their first thousand rows, so that each takes the others' edits.
  await sender.execute(FILL, [1, 1_000]);
  await small.history.importDelta(await sender.history.exportDelta());
  await sender.execute(FILL, [1_001, 100_000], { undo: false });
  const file = await sender.history.exportDelta();
  await large.ready;
  const { ms, result } = await timed(() => large.history.importDelta(file));
  checkEqual('The imported rows', result.changed, 100_000);

  for (let last = 200_000; last <= 1_000_000; last += 100_000)
    await large.execute(FILL, [last - 99_999, last], { undo: false });
  const tenOf = async (db: Database, turn: number) => {
    const { id } = await db.history.checkpoint();
    await rename(db, turn, 10);
    return timed(() => db.history.exportDelta({ since: id }));
  };
  const exportFew = await ratioOf([large, small], async (db, turn) => (await tenOf(db, turn)).ms);
  const importFew = await ratioOf([large, small], async (db, turn) => {
    const { result: ten } = await tenOf(sender, turn);
    const { ms, result } = await timed(() => db.history.importDelta(ten));
    checkEqual('The imported rows', result.changed, 10);
    return ms;
  });
  for (const db of [large, small, sender]) await db.close();
  return { rowsPerS: (100_000 / ms) * 1_000, exportFew, importFew };
}

export async function measureHistory(): Promise<Record<string, number>> {
  return { ...(await measureWrites()), ...(await measureDeltas()) };
}
