import { useLayoutEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import {
  DatabaseProvider,
  ftsIndex,
  ftsQuery,
  ftsSegments,
  openDatabase,
  sql,
  useQuery,
} from 'react-live-sqlite';
import { createRandom } from '../../../support/random.js';
import { sample, timed } from '../../sample.js';
import { checkEqual } from '../check.js';

const [DOCUMENTS, WORDS_EACH, VOCABULARY] = [100_000, 40, 50_000];
const SHOWN = 20;
const index = ftsIndex('documents', ['body']);

const wordOf = (n: number) => (Math.imul(n + 1, 0x9e3779b1) >>> 0).toString(36).padStart(7, 'z');

function Search({ onShown }: { onShown: () => void }) {
  const [typed, setTyped] = useState('');
  const { data } = useQuery<{ id: number; excerpt: string }>(
    sql`SELECT rowid AS id, ${index.snippet()} AS excerpt FROM documents_fts
        WHERE documents_fts MATCH ${ftsQuery(typed)} ORDER BY rank LIMIT ${SHOWN}`,
  );
  useLayoutEffect(() => void (data && onShown()), [data, onShown]);
  return (
    <>
      <input onInput={({ currentTarget }) => setTyped(currentTarget.value)} />
      {data?.map(({ id, excerpt }) => (
        <p key={id}>
          {ftsSegments(excerpt).map(({ text, isMatch }, at) =>
            isMatch ? <mark key={at}>{text}</mark> : text,
          )}
        </p>
      ))}
    </>
  );
}

/** Each word is in about 80 documents, and each sample types a new one, all but its last letter. */
export async function measureSearch(): Promise<Record<string, number>> {
  const random = createRandom(1);
  const bodies = Array.from({ length: DOCUMENTS }, () => [
    Array.from({ length: WORDS_EACH }, () => wordOf(random(VOCABULARY))).join(' '),
  ]);
  const db = openDatabase({
    name: 'search',
    storage: 'opfs',
    migrations: [
      'CREATE TABLE documents (id INTEGER PRIMARY KEY, body TEXT)',
      (tx) => tx.executeMany('INSERT INTO documents (body) VALUES (?)', bodies),
      index.migration,
    ],
  });
  const host = document.body.appendChild(document.createElement('div'));
  let onShown = () => {};
  const shownAfter = (act: () => void) =>
    new Promise<void>((resolve) => ((onShown = resolve), act()));
  await shownAfter(() =>
    createRoot(host).render(
      <DatabaseProvider database={db}>
        <Search onShown={() => onShown()} />
      </DatabaseProvider>,
    ),
  );

  const input = host.querySelector('input')!;
  const keystroke = await sample({ atLeast: 50, atMost: 200 }, async (n) => {
    input.value = wordOf(n).slice(0, -1);
    const { ms } = await timed(() =>
      shownAfter(() => input.dispatchEvent(new InputEvent('input', { bubbles: true }))),
    );
    checkEqual('The number of results', host.querySelectorAll('p').length, SHOWN);
    checkEqual(
      'The first match',
      host.querySelector('mark')!.textContent.slice(0, -1),
      input.value,
    );
    return ms;
  });
  await db.close();
  return { keystroke };
}
