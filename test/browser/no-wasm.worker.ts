// A worker whose .wasm file was not deployed: the host answers with its HTML page.
import { startWorker } from 'react-live-sqlite/worker';

globalThis.fetch = async () =>
  new Response('<!doctype html>', { headers: { 'content-type': 'text/html' } });
startWorker();
