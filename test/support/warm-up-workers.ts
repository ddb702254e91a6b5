// Does once for each page what would otherwise slow down every worker that its tests start.

import wasmUrl from '@sqlite.org/sqlite-wasm/sqlite3.wasm?url';
import workerUrl from '../../worker/main.ts?worker&url';

// Each test file runs in a frame, which the page outlives.
const page = top as typeof window & { compiledSqlite?: Promise<WebAssembly.Module> };

// Chromium shares compiled WebAssembly within a process, for as long as something holds it.
await (page.compiledSqlite ??= page.WebAssembly.compileStreaming(page.fetch(wasmUrl)));

// The first request bundles the script, and a client replaces a worker that is slow to start.
await fetch(workerUrl);
