// The page of each tab. Tests drive it through these globals.

import * as core from 'react-live-sqlite/core';
import { startWriter, type Writer } from './writer.js';

declare global {
  var lib: typeof core;
  var db: core.Database;
  /** Every worker that this page has started. */
  var workers: Worker[];
  var writer: Writer;
  var startWriting: (name: string, seed: number) => void;
}

globalThis.lib = core;
globalThis.startWriting = (name, seed) => void (globalThis.writer = startWriter(db, name, seed));
globalThis.workers = [];
globalThis.Worker = class extends Worker {
  constructor(url: string | URL, options?: WorkerOptions) {
    super(url, options);
    workers.push(this);
  }
};
