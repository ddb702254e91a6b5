import { useEffect, useState, useSyncExternalStore } from 'react';
import { adoptEdits, isEdited, isCorrectedBy } from '../../src/client/edited-migrations.js';
import { secretOf } from '../../src/client/encryption-option.js';
import type { DatabaseOptions } from '../../src/client/options.js';
import { IS_DEVELOPMENT } from '../bridge/development.js';
import { leaseFor } from './lease-registry.js';
import type { Lease } from './lease.js';

/** A provider's lease. In development it follows the edits that a hot reload makes to migrations. */
export const useLease = IS_DEVELOPMENT ? useEditableLease : useFixedLease;

/** Takes another when its secret changes, unless `changeEncryption` has given its client that one. */
function useLeaseState(options: DatabaseOptions): [Lease, (lease: Lease) => void] {
  const [lease, setLease] = useState(() => leaseFor(options));
  const secret = secretOf(options.encryption);
  const [lastSecret, setLastSecret] = useState(secret);
  if (secret !== lastSecret) {
    setLastSecret(secret);
    if (!lease.hasSecretOf(options)) setLease(leaseFor(options));
  }
  return [lease, setLease];
}

function useFixedLease(options: DatabaseOptions): Lease {
  return useLeaseState(options)[0];
}

function useEditableLease(options: DatabaseOptions): Lease {
  const { migrations } = options;
  const [lease, setLease] = useLeaseState(options);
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
