import type { UseQueryResult } from '@tanstack/react-query';
import { ErrorMessage } from '../parts/error-message.js';
import type { Hit } from './use-rankings.js';

interface Props {
  title: string;
  measure: string;
  whenEmpty: string;
  hits: UseQueryResult<Hit[]>;
}

export function Ranking({ title, measure, whenEmpty, hits }: Props) {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <p className="muted">{measure}</p>
      </header>
      <ErrorMessage error={hits.error} />
      <ol>
        {hits.data?.map(({ id, name, score }) => (
          <li key={id}>
            {name} <code className="muted">{score.toFixed(4)}</code>
          </li>
        ))}
      </ol>
      {hits.data?.length === 0 && <p className="muted empty">{whenEmpty}</p>}
    </section>
  );
}
