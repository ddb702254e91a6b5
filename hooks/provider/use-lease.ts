import { useEffect, useState, useSyncExternalStore } from 'react';
import { adoptEdits, isEdited, isCorrectedBy } from '../../src/client/edited-migrations.js';
import type { DatabaseOptions } from '../../src/client/options.js';
import { IS_DEVELOPMENT } from '../bridge/development.js';
import { leaseFor } from './lease-registry.js';
import type { Lease } from './lease.js';

/** A provider's lease. In development it follows the edits that a hot reload makes to migrations. */
export const useLease = IS_DEVELOPMENT ? useEditableLease : useFixedLease;

function useFixedLease(options: DatabaseOptions): Lease {
  return useState(() => leaseFor(options))[0];
}

function useEditableLease(options: DatabaseOptions): Lease {
  const { migrations } = options;
  const [lease, setLease] = useState(() => leaseFor(options));
  const client = lease.getClient();
  // An edit made during the open waits for its outcome. Only then is there a reason to render.
  const getNeed = (): 'nothing' | 'reopen' | 'adopt' => {
    if (isCorrectedBy(client, migrations)) return 'reopen';
    return client.getStatus().state === 'ready' && isEdited(client, migrations)
      ? 'adopt'
      : 'nothing';
  };
  const need = useSyncExternalStore(client.onStatus, getNeed, getNeed);
  // In the render, or an error boundary that the reload has reset would catch the old error again.
  if (need === 'reopen') setLease(leaseFor(options));
  useEffect(() => {
    if (need === 'adopt') adoptEdits(client, migrations);
  }, [need, client, migrations]);
  return lease;
}
