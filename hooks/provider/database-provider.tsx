import { QueryClient, QueryClientContext, QueryClientProvider } from '@tanstack/react-query';
import {
  useContext,
  useMemo,
  useState,
  useSyncExternalStore,
  type ReactElement,
  type ReactNode,
} from 'react';
import { Client, clientOf } from '../../src/client/client.js';
import type { Database } from '../../src/client/database.js';
import { DATABASE_OPTIONS, type DatabaseOptions } from '../../src/client/options.js';
import { warnOfUnknown } from '../../src/unknown-options.js';
import { IS_DEVELOPMENT } from '../bridge/development.js';
import { useLastingEffect } from '../bridge/activity-effects.js';
import { identityOf } from '../bridge/cache/identity.js';
import { subscribeToNothing } from '../bridge/subscribe-to-nothing.js';
import { useLiveTables } from '../bridge/live-tables.js';
import { DatabaseContext } from './context.js';
import { keyOf } from './options-key.js';
import { useLease } from './use-lease.js';

export type DatabaseProviderProps = {
  children?: ReactNode;
  /** The default `gcTime` of the query hooks below it. */
  gcTime?: number;
} & (
  | (DatabaseOptions & { database?: undefined })
  | {
      /** A database that you opened, and will close, yourself. */
      database: Database;
    }
);

/** Gives the hooks below it a database. When that changes, the children are mounted anew. */
export function DatabaseProvider(props: DatabaseProviderProps): ReactElement {
  if (IS_DEVELOPMENT) warnOfUnknownProps(props);
  if (props.database === undefined) return <Opened key={keyOf(props)} props={props} />;
  const client = clientOf(props.database);
  return <Given key={identityOf(client)} client={client} props={props} />;
}

function warnOfUnknownProps(props: DatabaseProviderProps): void {
  const own = ['database', 'gcTime', 'children'];
  if (props.database) warnOfUnknown('DatabaseProvider with database', props, own);
  else warnOfUnknown('DatabaseProvider', props, [...DATABASE_OPTIONS, ...own]);
}

interface WithClient {
  client: Client;
  props: DatabaseProviderProps;
}

function Given({ client, props }: WithClient): ReactElement {
  // The cache can still hold the last rows of a database that was closed, and since deleted.
  const [shown] = useState(() => (client.isClosed ? closedStandIn() : client));
  return <Provider client={shown} props={props} />;
}

let standIn: Client | undefined;

/** A client that has never had a row, and refuses every call as closed. */
function closedStandIn(): Client {
  standIn ??= new Client({ storage: 'memory' });
  void standIn.close();
  return standIn;
}

function Opened({ props }: { props: DatabaseOptions }): ReactElement {
  const lease = useLease(props);
  useLastingEffect(() => lease.hold(), [lease]);
  // A slow render can outlast the client that it started with. React then renders again.
  const client = useSyncExternalStore(subscribeToNothing, lease.getClient, lease.getClient);
  return <Provider client={client} props={props} />;
}

function Provider({ client, props: { children, gcTime } }: WithClient): ReactElement {
  const applicationClient = useContext(QueryClientContext);
  const queryClient = applicationClient ?? ownQueryClient(client);
  useLiveTables(client, queryClient);
  const provided = useMemo(() => ({ client, queryClient, gcTime }), [client, queryClient, gcTime]);
  // The key keeps one database's rows from lingering, as state or placeholders, under another.
  const key = `${identityOf(client)} ${identityOf(queryClient)}`;
  const tree = (
    <DatabaseContext.Provider key={key} value={provided}>
      {children}
    </DatabaseContext.Provider>
  );
  return applicationClient ? (
    tree
  ) : (
    <QueryClientProvider client={queryClient}>{tree}</QueryClientProvider>
  );
}

const ownQueryClients = new WeakMap<Client, QueryClient>();

function ownQueryClient(client: Client): QueryClient {
  let queryClient = ownQueryClients.get(client);
  if (!queryClient) ownQueryClients.set(client, (queryClient = new QueryClient()));
  return queryClient;
}
