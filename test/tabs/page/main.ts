// The page of each tab. Tests drive it through these globals.

import * as core from 'react-live-sqlite/core';

declare global {
  var lib: typeof core;
  var db: core.Database;
}

globalThis.lib = core;
