import { useState } from 'react';
import { DatabaseProvider } from 'react-live-sqlite';
import { Conflicts } from './conflicts.js';
import { Exchange, type ExchangeProps } from './exchange.js';
import { Guests } from './guests.js';
import { schema } from './schema.js';
import '../parts/device-pair.css';
import './devices.css';

export function TwoDevices() {
  const [toLaptop, setToLaptop] = useState<File>();
  const [toPhone, setToPhone] = useState<File>();
  return (
    <main className="demo devices">
      <header>
        <h1>Two devices, one guest list</h1>
        <p className="muted">
          Each has a database of its own. Add a guest on both, and they get the same seat. Then swap
          files: the later guest is set aside until you find them a seat. Or rename a guest on one,
          and remove them on the other.
        </p>
      </header>
      <div className="device-pair">
        <Device
          name="Laptop"
          other="Phone"
          received={toLaptop}
          onSend={setToPhone}
          onImported={() => setToLaptop(undefined)}
        />
        <Device
          name="Phone"
          other="Laptop"
          received={toPhone}
          onSend={setToLaptop}
          onImported={() => setToPhone(undefined)}
        />
      </div>
    </main>
  );
}

function Device(props: ExchangeProps) {
  return (
    <DatabaseProvider storage="memory" {...schema}>
      <section className="card device" aria-label={props.name}>
        <h2>{props.name}</h2>
        <Guests />
        <Conflicts />
        <Exchange {...props} />
      </section>
    </DatabaseProvider>
  );
}
