import { DatabaseProvider } from 'react-live-sqlite';
import { DatabaseInspector, type DatabaseInspectorProps } from 'react-live-sqlite/inspector';
import { migrations } from './schema.js';
import { Shop } from './shop.js';

type Props = Pick<DatabaseInspectorProps, 'theme'>;

export function InspectedShop({ theme }: Props) {
  return (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <main className="demo shop-demo">
        <header>
          <h1>See inside your database</h1>
          <p className="muted">
            Buy some tea and watch the result follow, or change a price in SQL and watch the shop.
            Live queries and Commits show what each write cost.
          </p>
        </header>
        <div className="shop-and-inspector">
          <Shop />
          <DatabaseInspector theme={theme} />
        </div>
      </main>
    </DatabaseProvider>
  );
}

export function ShopWithFloatingInspector({ theme }: Props) {
  return (
    <DatabaseProvider storage="memory" migrations={migrations}>
      <main className="demo">
        <header>
          <h1>Out of the way</h1>
          <p className="muted">
            With <code>floating</code>, the inspector waits behind the button in the corner, and
            runs nothing until you open it.
          </p>
        </header>
        <Shop />
      </main>
      <DatabaseInspector floating theme={theme} />
    </DatabaseProvider>
  );
}
