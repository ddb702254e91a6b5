import { useMutation } from '@tanstack/react-query';
import { useConflicts, useDatabase, useQueryOne, type Conflict } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { FREE_SEAT, type Guest } from './schema.js';

export function Conflicts() {
  const { history } = useDatabase();
  const conflicts = useConflicts();
  const seat = useQueryOne<Pick<Guest, 'seat'>>(FREE_SEAT).data?.seat ?? 1;
  const settle = useMutation({ mutationFn: (call: () => Promise<void>) => call() });

  return (
    <>
      {conflicts.data?.map((conflict, at) => (
        <div key={at} className="conflict" role="group" aria-label="Conflict">
          <p>{describe(conflict)}</p>
          <button
            className="button"
            onClick={() => settle.mutate(() => history.mend(conflict, { seat }))}
          >
            Give seat {seat}
          </button>
          <button
            className="button soft"
            onClick={() => settle.mutate(() => history.discard(conflict))}
          >
            Discard
          </button>
        </div>
      ))}
      <ErrorMessage error={conflicts.error ?? settle.error} />
    </>
  );
}

function describe({ row, reason }: Conflict) {
  const { name, seat } = row as unknown as Guest;
  return reason === 'unique'
    ? `${name} got seat ${seat}, but someone had it first.`
    : `${name} was edited here, but ${reason} on the other device.`;
}
