import { check, checkLimit } from '../check.js';
import type { ImportOptions } from '../client/database.js';
import type { Lifecycle } from '../client/lifecycle.js';
import { evenIfFailed } from './rescue.js';
import { runImport } from './run-import.js';
import { toSendable, type ImportSource } from './source.js';

export async function importDatabase(
  life: Lifecycle,
  source: ImportSource,
  options: ImportOptions = {},
): Promise<void> {
  checkImportOptions(options);
  const downloading = new AbortController();
  const abort = (): void => downloading.abort(options.signal?.reason);
  if (options.signal?.aborted) abort();
  let sendable = toSendable(source, { ...options, signal: downloading.signal });
  if (sendable instanceof Promise) {
    options.signal?.addEventListener('abort', abort);
    const stop = life.status.subscribe(({ state }) => state === 'closed' && abort());
    sendable = await sendable.finally(
      () => (stop(), options.signal?.removeEventListener('abort', abort)),
    );
  }
  // A failed database in memory has ended with its worker, so a new one opens with this file.
  if (life.settings.storage === 'memory' && life.status.current.state === 'failed') {
    return life.retry(() => runImport(life, sendable, options, { isSetUp: true }));
  }
  await evenIfFailed(life, (through) => runImport(through, sendable, options));
  // The import stands, whatever the open then makes of it. The status tells that.
  await life.retry().catch(() => {});
}

function checkImportOptions({ check: checkRows, maxBytes, encoding }: ImportOptions): void {
  check(
    checkRows === undefined || typeof checkRows === 'function',
    'check must be async (tx) => { … }.',
  );
  checkLimit(maxBytes ?? 1, 'maxBytes');
  try {
    new TextDecoder(encoding);
  } catch {
    check(false, "encoding must be one that TextDecoder knows, such as 'windows-1252'.");
  }
}
