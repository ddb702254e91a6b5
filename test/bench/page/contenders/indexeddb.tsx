import { openOurs, storeOf } from '../our-store.js';
import type { ContenderModule } from '../store.js';

export const open: ContenderModule['open'] = async ({ follows }) => {
  const role = follows ? 'follower' : 'leader';
  return storeOf(
    await openOurs({ name: 'bench', storage: 'indexeddb' }, { storage: 'indexeddb', role }),
  );
};
