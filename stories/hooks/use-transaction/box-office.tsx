import { sql, useMutation, useQuery, useTransaction } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE seats (name TEXT PRIMARY KEY, taken INTEGER NOT NULL DEFAULT 0);
   INSERT INTO seats (name) VALUES ('A1'), ('A2'), ('A3')`,
];

function useBookSeats() {
  return useTransaction(async (tx, count: number) => {
    const booked: string[] = [];
    while (booked.length < count) {
      const seat = await tx.queryOne<{ name: string }>(
        'SELECT name FROM seats WHERE NOT taken ORDER BY name LIMIT 1',
      );
      if (!seat) throw new Error('There are too few seats left, so none was booked.');
      await tx.execute(sql`UPDATE seats SET taken = 1 WHERE name = ${seat.name}`);
      booked.push(seat.name);
    }
    return booked;
  });
}

export function BoxOffice() {
  const seats = useQuery<{ name: string; taken: number }>('SELECT * FROM seats ORDER BY name');
  const book = useBookSeats();
  const clear = useMutation('UPDATE seats SET taken = 0', { onSuccess: () => book.reset() });
  return (
    <Demo
      title="Box office"
      about="A booking finds a free seat and takes it, once for each guest. If the seats run out halfway, it takes none."
    >
      <div className="controls">
        <button className="button" onClick={() => book.mutate(1)}>
          Book one
        </button>
        <button className="button" onClick={() => book.mutate(2)}>
          Book two
        </button>
        <button className="button soft" onClick={() => clear.mutate()}>
          Start again
        </button>
      </div>
      <div className="card">
        <header className="row">
          <h2>Front row</h2>
          <small role="status">{book.data && `Booked ${book.data.join(' and ')}`}</small>
        </header>
        <ul>
          {seats.data?.map(({ name, taken }) => (
            <li key={name} className="row">
              <span>{name}</span>
              <span className={taken ? 'badge bad' : 'badge'}>{taken ? 'Taken' : 'Free'}</span>
            </li>
          ))}
        </ul>
        <ErrorMessage error={seats.error ?? book.error ?? clear.error} />
      </div>
    </Demo>
  );
}
