import { JournalProvider } from './journal.js';
import { QueryPanel } from './query-panel.js';
import { WriteButtons } from './write-buttons.js';
import { WriteLog } from './write-log.js';
import './tracker.css';

const STOCK = `SELECT name, stock AS value
  FROM products`;

const REVENUE = `SELECT name,
  '$' || sum(price) AS value
  FROM products p JOIN orders
  ON product = p.id GROUP BY p.id`;

const BUYERS = `SELECT name, (
  SELECT count(*) FROM orders
  WHERE customer = c.id
  ) AS value FROM customers c`;

export function TrackerDemo() {
  return (
    <JournalProvider>
      <main className="demo tracker">
        <header>
          <h1>The tracker at work</h1>
          <p className="muted">
            No query here lists its tables, and no write names a query. SQLite reports what each
            commit changed, even through a trigger, and a component renders only when its rows
            differ.
          </p>
        </header>
        <WriteButtons />
        <div className="panels">
          <QueryPanel name="Stock" query={STOCK} />
          <QueryPanel name="Revenue" query={REVENUE} />
          <QueryPanel name="Buyers" query={BUYERS} />
        </div>
        <WriteLog />
      </main>
    </JournalProvider>
  );
}
