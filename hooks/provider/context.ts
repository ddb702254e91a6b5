import type { QueryClient } from '@tanstack/react-query';
import { createContext, useContext } from 'react';
import type { Client } from '../../src/client/client.js';
import { DatabaseError } from '../../src/contract/errors.js';
import { IS_DEVELOPMENT } from '../bridge/development.js';

export interface Provided {
  client: Client;
  queryClient: QueryClient;
  gcTime?: number;
}

export const DatabaseContext = /* @__PURE__ */ createContext<Provided | undefined>(undefined);

export function useProvided(): Provided {
  const provided = useContext(DatabaseContext);
  if (provided) return provided;
  throw new DatabaseError(
    'NO_PROVIDER',
    `This hook needs a <DatabaseProvider> above it.${IS_DEVELOPMENT ? ' Wrap your application in one.' : ''}`,
  );
}
