// Adds to the usual page the add-ons that store something.

import * as sync from 'react-live-sqlite/sync';

declare global {
  var syncEntry: typeof sync;
}

globalThis.syncEntry = sync;
