import { useState } from 'react';
import { REGIONS } from './generate-events.js';
import { LatestOrder } from './latest-order.js';
import type { Region } from './queries.js';
import { RevenueChart } from './revenue-chart.js';
import { StreamSwitch } from './stream-switch.js';
import { Totals } from './totals.js';
import { TrafficChart } from './traffic-chart.js';
import './dashboard.css';

export function Dashboard() {
  const [region, setRegion] = useState<Region>(null);
  return (
    <main className="demo dashboard">
      <header>
        <h1>Live dashboard</h1>
        <p className="muted">
          Generated shop events stream into one JSON column, a simulated minute every half second,
          and the last hour is kept. Each panel is a live SQL query.
        </p>
      </header>
      <div className="controls">
        <div className="choices" role="group" aria-label="Region">
          {[null, ...REGIONS].map((name) => (
            <button key={name} aria-pressed={name === region} onClick={() => setRegion(name)}>
              {name ?? 'All'}
            </button>
          ))}
        </div>
        <StreamSwitch />
      </div>
      <Totals region={region} />
      <TrafficChart region={region} />
      <div className="pair">
        <RevenueChart region={region} />
        <LatestOrder region={region} />
      </div>
    </main>
  );
}
