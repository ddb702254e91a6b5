// Messages between tabs that code which does not know them can safely ignore.

import type { Broadcast, Join } from '../protocol.js';

export interface TabJoin extends Join {
  /** Its worker does not start, so there is no use in making way for it. */
  cannotLead?: boolean;
}

/** The data is gone. It is for the clients of `worker`, or else for those that let go on `delete`. */
export interface Deleted {
  type: 'deleted';
  worker?: string;
}

export type TabBroadcast = Broadcast | Deleted;
