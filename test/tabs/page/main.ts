// The page of each tab. Tests drive it through these globals.

import * as core from 'react-live-sqlite/core';
import deleterUrl from './deleter.ts?worker&url';
import { startWriter, type Writer } from './writer.js';

declare global {
  var lib: typeof core;
  var db: core.Database;
  /** Every worker that this page has started. */
  var workers: Worker[];
  var deleteFrom: (kind: 'shared' | 'service', name: string) => Promise<string>;
  var writer: Writer;
  var startWriting: (name: string, seed: number) => void;
}

globalThis.lib = core;
globalThis.startWriting = (name, seed) => void (globalThis.writer = startWriter(db, name, seed));
globalThis.deleteFrom = async (kind, name) => {
  const { port1, port2 } = new MessageChannel();
  if (kind === 'shared') {
    new SharedWorker(deleterUrl, { type: 'module' }).port.postMessage(name, [port2]);
  } else {
    const { installing } = await navigator.serviceWorker.register(deleterUrl, { type: 'module' });
    installing!.postMessage(name, [port2]);
  }
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
};
globalThis.workers = [];
globalThis.Worker = class extends Worker {
  constructor(url: string | URL, options?: WorkerOptions) {
    super(url, options);
    workers.push(this);
  }
};
