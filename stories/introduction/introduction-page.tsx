import { DatabaseProvider } from 'react-live-sqlite';
import { Code } from '../source/code.js';
import { App, migrations } from './app.js';
import appText from './app.tsx?raw';
import { DemoLinks } from './demo-links.js';
import { OtherWrites } from './other-writes.js';
import './introduction.css';

export function IntroductionPage() {
  return (
    <main className="demo introduction">
      <header>
        <h1>react-live-sqlite</h1>
        <p>
          SQLite in the browser, with React hooks whose results follow every write, in every tab.
          The database runs in a worker, is stored on the user’s device, and needs no bundler
          configuration and no special headers.
        </p>
      </header>
      <div className="example">
        <section className="card try">
          <div>
            <h2>Try it</h2>
            <p className="muted">Add a row, then reload, or open this page in a second tab.</p>
            <div className="running" role="group" aria-label="The running app" tabIndex={0}>
              <App />
            </div>
          </div>
          <div>
            <h2>Write from another component</h2>
            <p className="muted">The list follows, with nothing to invalidate.</p>
            {/* Providers with equal options share one client. */}
            <DatabaseProvider name="introduction" migrations={migrations}>
              <OtherWrites />
            </DatabaseProvider>
          </div>
        </section>
        <section className="card">
          <h2>The whole app</h2>
          <Code text={appText} />
        </section>
      </div>
      <nav aria-labelledby="demos">
        <h2 id="demos">Demos</h2>
        <DemoLinks />
      </nav>
    </main>
  );
}
