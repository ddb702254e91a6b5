import { useMutation } from '@tanstack/react-query';
import { useConflicts, useDatabase, type Conflict, type Database } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';

export function Conflicts() {
  const db = useDatabase();
  const conflicts = useConflicts();
  const settle = useMutation({ mutationFn: (call: () => Promise<void>) => call() });

  return (
    <>
      {conflicts.data?.map((conflict, at) => {
        const [what, keep, drop] = wordsFor(conflict);
        return (
          <div key={at} className="conflict" role="group" aria-label="Conflict">
            <p>{what}</p>
            {keep && (
              <button className="button" onClick={() => settle.mutate(() => mend(db, conflict))}>
                {keep}
              </button>
            )}
            <button
              className="button soft"
              onClick={() => settle.mutate(() => db.history.discard(conflict))}
            >
              {drop}
            </button>
          </div>
        );
      })}
      <ErrorMessage error={conflicts.error ?? settle.error} />
    </>
  );
}

function wordsFor({ row, reason }: Conflict): [what: string, keep: string | null, drop: string] {
  if (reason === 'refused') return ['The server has refused an item.', null, 'Discard'];
  return reason === 'unique'
    ? [`“${row.name}” was added on both devices.`, 'Keep both', 'Keep the first']
    : [`“${row.name}” was changed here, but removed on the other device.`, 'Put back', 'Let it go'];
}

/** Puts the item on the list, with a number after its name if that is taken. */
async function mend(db: Database, conflict: Conflict) {
  let name = String(conflict.row.name);
  for (let n = 2; await db.queryOne('SELECT 1 FROM items WHERE name = ?', [name]); n++)
    name = `${conflict.row.name} (${n})`;
  await db.history.mend(conflict, { name });
}
