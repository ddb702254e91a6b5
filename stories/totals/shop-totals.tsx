import { useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { formatCents, formatCount } from './format.js';
import { UpkeepNote } from './upkeep-note.js';

export const TOTALS = `SELECT shops.name, count(*) AS sales, sum(cents) AS cents
FROM sales JOIN shops ON shops.id = sales.shop_id
GROUP BY shops.id
ORDER BY shops.id`;

export interface Total {
  name: string;
  sales: number;
  cents: number;
}

export function useTotals() {
  return useQuery<Total>(TOTALS);
}

export function ShopTotals() {
  const { data = [], error } = useTotals();
  const most = Math.max(...data.map(({ cents }) => cents));
  return (
    <section className="card">
      <header>
        <h2>Totals by shop</h2>
      </header>
      <ErrorMessage error={error} />
      <table>
        <thead className="muted">
          <tr>
            <th scope="col">Shop</th>
            <th scope="col">Sales</th>
            <th scope="col">Revenue</th>
          </tr>
        </thead>
        <tbody>
          {data.map(({ name, sales, cents }) => (
            <tr key={name}>
              <th scope="row">
                {name}
                <span className="share" style={{ width: `${(100 * cents) / most}%` }} />
              </th>
              <td>{formatCount(sales)}</td>
              <td>{formatCents(cents)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <pre>
        <code>{TOTALS}</code>
      </pre>
      <UpkeepNote sql={TOTALS} />
    </section>
  );
}
