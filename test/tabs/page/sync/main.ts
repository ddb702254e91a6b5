// A tab that syncs. Tests drive it through these globals.

import * as core from 'react-live-sqlite/core';
import { startSync, type Sync } from 'react-live-sqlite/sync';

declare global {
  var sync: Sync;
  /** Takes the place of the ten seconds after which a tab takes over from a silent one. */
  var silenceMs: number;
  var startSyncing: (headers: Record<string, string>) => void;
}

globalThis.lib = core;
globalThis.startSyncing = (headers) =>
  void (globalThis.sync = startSync(db, { url: '/sync', headers }));

// So that a slow machine causes no takeover, and a test of one need not wait.
globalThis.silenceMs = 3_600_000;
const realTimeout = setTimeout;
Object.assign(globalThis, {
  setTimeout: (run: () => void, ms?: number, ...more: []) =>
    realTimeout(run, ms === 10_000 ? silenceMs : ms, ...more),
});
