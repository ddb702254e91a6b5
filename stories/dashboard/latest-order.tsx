import { ErrorMessage } from '../parts/error-message.js';
import { useLatestOrder, type Region } from './queries.js';

export function LatestOrder({ region }: { region: Region }) {
  const { data, error } = useLatestOrder(region);
  return (
    <section className="card" aria-label="Latest order">
      <header>
        <h2>Latest order</h2>
        {data && <span className="muted">row {data.id.toLocaleString('en')}</span>}
      </header>
      <ErrorMessage error={error} />
      <pre>
        <code>{data?.json}</code>
      </pre>
    </section>
  );
}
