import { Buyers } from './buyers.js';
import { EditTimes } from './edit-times.js';
import { formatCount } from './format.js';
import { ShopTotals, useTotals } from './shop-totals.js';
import './totals.css';

export function TotalsDemo({ sales, throttleMs }: { sales: number; throttleMs: number }) {
  const { isPending } = useTotals();
  return (
    <main className="demo totals-demo">
      <header>
        <h1>Totals over {formatCount(sales)} rows</h1>
        <p className="muted">
          Generated sales are added, removed, repriced and moved, one at a time. The totals are one
          plain SQL query, whose next result is worked out from the row that changed.
        </p>
      </header>
      {isPending ? (
        <p className="card muted" role="status">
          Making {formatCount(sales)} sales and adding them up. This takes a few seconds…
        </p>
      ) : (
        <div className="panels">
          <ShopTotals />
          <div>
            <EditTimes sales={sales} />
            <Buyers throttleMs={throttleMs} />
          </div>
        </div>
      )}
    </main>
  );
}
