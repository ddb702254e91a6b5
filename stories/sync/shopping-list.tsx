import { DatabaseProvider } from 'react-live-sqlite';
import { Conflicts } from './conflicts.js';
import { Connection } from './connection.js';
import { Items } from './items.js';
import { schema } from './schema.js';
import { ServerPanel } from './server-panel.js';
import { useServer } from './use-server.js';
import '../parts/device-pair.css';
import './sync.css';

export function ShoppingList() {
  const server = useServer();
  return (
    <main className="demo devices">
      <header>
        <h1>A shopping list that syncs</h1>
        <p className="muted">
          Each device has a database of its own. Take both offline, tick an item on one and change
          its amount on the other, then go online: both edits stay. For a conflict, add the same
          item on both, or remove one that the other has changed.
        </p>
      </header>
      <div className="device-pair">
        {['Laptop', 'Phone'].map((name) => (
          <DatabaseProvider key={name} storage="memory" {...schema}>
            <section className="card device" aria-label={name}>
              <Connection name={name} server={server} />
              <Items />
              <Conflicts />
            </section>
          </DatabaseProvider>
        ))}
      </div>
      <ServerPanel rows={server.rows} error={server.error} />
    </main>
  );
}
