import { sql, useLiveQuery, useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../../parts/error-message.js';
import { Demo } from '../parts/demo.js';

export const migrations = [
  `CREATE TABLE players (name TEXT PRIMARY KEY, team TEXT NOT NULL, points INTEGER NOT NULL);
   INSERT INTO players VALUES
     ('Ada', 'Owls', 7), ('Bruno', 'Owls', 5), ('Cleo', 'Foxes', 6), ('Dara', 'Foxes', 3)`,
];

function useLeaders() {
  return useLiveQuery('leaders', async (tx) => {
    const team = await tx.queryOne<{ name: string; points: number }>(
      'SELECT team AS name, sum(points) AS points FROM players GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 1',
    );
    if (!team) return null;
    const players = await tx.query<{ name: string; points: number }>(
      sql`SELECT name, points FROM players WHERE team = ${team.name} ORDER BY points DESC, name`,
    );
    return { ...team, players };
  });
}

export function QuizNight() {
  const { data: leaders, error } = useLeaders();
  const score = useMutation('UPDATE players SET points = points + 2 WHERE name = ?');
  return (
    <Demo
      title="Quiz night"
      about="One read finds the leading team, and a second its players. Both see the same commit, so the points always add up."
    >
      <div className="controls" role="group" aria-label="Score">
        {['Ada', 'Bruno', 'Cleo', 'Dara'].map((name) => (
          <button key={name} className="button" onClick={() => score.mutate([name])}>
            {name} +2
          </button>
        ))}
      </div>
      <section className="card" aria-label="Leaders">
        {leaders ? (
          <>
            <header className="row">
              <h2>{leaders.name} lead</h2>
              <span className="badge">{leaders.points} points</span>
            </header>
            <ul>
              {leaders.players.map(({ name, points }) => (
                <li key={name} className="row">
                  <span>{name}</span>
                  <span>{points}</span>
                </li>
              ))}
            </ul>
          </>
        ) : (
          !error && <p className="placeholder">Loading…</p>
        )}
        <ErrorMessage error={error ?? score.error} />
      </section>
    </Demo>
  );
}
