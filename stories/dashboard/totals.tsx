import { ErrorMessage } from '../parts/error-message.js';
import { useTotals, type Region } from './queries.js';

export function Totals({ region }: { region: Region }) {
  const { data, error } = useTotals(region);
  if (error) return <ErrorMessage error={error} />;
  const figures = {
    Events: data?.events.toLocaleString('en'),
    Orders: data?.orders.toLocaleString('en'),
    Revenue: data && `$${data.revenue.toLocaleString('en')}`,
    'Mean page load': data && `${data.loadMs} ms`,
  };
  return (
    <dl className="totals">
      {Object.entries(figures).map(([name, figure]) => (
        <div key={name} className="card">
          <dt className="muted">{name}</dt>
          <dd>{figure ?? '–'}</dd>
        </div>
      ))}
    </dl>
  );
}
