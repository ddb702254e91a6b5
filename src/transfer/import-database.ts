import { check, checkLimit } from '../check.js';
import type { ImportOptions, Transaction } from '../client/database.js';
import type { Lifecycle } from '../client/lifecycle.js';
import { migrateFile, migrationError, setUpOfFile } from '../client/migrate.js';
import { retry } from '../client/retry.js';
import { DEFAULT_IDLE_MS, unlessAborted } from '../client/transaction.js';
import { invalidFileError } from '../contract/errors.js';
import type { Result } from '../contract/protocol.js';
import { warnOfUnknown } from '../unknown-options.js';
import { download } from './download.js';
import { evenIfFailed } from './rescue.js';
import { blobOf, type ImportSource } from './source.js';

const OPTIONS: (keyof ImportOptions)[] = [
  'check',
  'maxBytes',
  'encoding',
  'allowUnsupported',
  'signal',
  'onProgress',
];

export async function importDatabase(
  life: Lifecycle,
  source: ImportSource,
  options: ImportOptions = {},
  isReset = false,
): Promise<void> {
  warnOfUnknown('import', options, OPTIONS);
  checkImportOptions(options);
  // It waits only where it must, so that an import keeps its place among the calls.
  const file = blobOf(source) ?? (await downloadUntilClosed(life, source as Response, options));
  // A failed database in memory has ended with its worker, so a new one opens with this file.
  if (life.settings.storage === 'memory' && life.status.current.state === 'failed') {
    return retry(life, () => runImport(life, file, options, { isSetUp: true }));
  }
  await evenIfFailed(life, (through) => runImport(through, file, options, { isReset }));
  // The import stands, whatever the open then makes of it. The status tells that.
  await retry(life).catch(() => {});
}

export async function downloadUntilClosed(
  life: Lifecycle,
  source: Response,
  options: ImportOptions,
): Promise<Blob> {
  const { signal } = options;
  const downloading = new AbortController();
  const abort = (): void => downloading.abort(signal?.reason);
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  const unsubscribe = life.status.subscribe(({ state }) => state === 'closed' && abort());
  try {
    return await download(source, { ...options, signal: downloading.signal });
  } finally {
    unsubscribe();
    signal?.removeEventListener('abort', abort);
  }
}

/** The worker stages the file. Its migrations and the caller's check run here, on that copy. */
async function runImport(
  { transactions, settings }: Lifecycle,
  source: Blob,
  { check: checkRows, maxBytes, encoding, allowUnsupported, signal, onProgress }: ImportOptions,
  { isSetUp, isReset }: { isSetUp?: boolean; isReset?: boolean },
): Promise<void> {
  let isCommitting = false;
  const work = async (tx: Transaction, begun: Result<'import'>): Promise<void> => {
    const { userVersion = 0 } = begun;
    await migrateFile(tx, settings, begun);
    const snapshot = { query: tx.query.bind(tx), queryOne: tx.queryOne.bind(tx) };
    const verdict = await checkRows?.(snapshot, { userVersion });
    if (verdict === false || verdict === null) throw invalidFileError('it did not pass the check.');
    isCommitting = true;
  };
  const file = { source, maxBytes, encoding, allowUnsupported, isReset };
  await transactions
    .run(
      { type: 'import', timeoutMs: DEFAULT_IDLE_MS, ...file, ...setUpOfFile(settings) },
      { signal, onProgress, isSetUp },
      (tx, begun) => unlessAborted(signal, () => work(tx, begun)),
    )
    .catch((error) => {
      // The commit is what looks for the orphans that migrations have left, and for what history refuses.
      const isTheirs =
        isCommitting && /^(SQLITE_CONSTRAINT_FOREIGNKEY|STATEMENT_REFUSED)$/.test(error.code);
      throw isTheirs ? migrationError((settings.migrations?.length ?? 0) - 1, error) : error;
    });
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
