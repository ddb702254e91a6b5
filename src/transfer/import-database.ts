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
  const made = toSendable(source, options);
  const sendable = made instanceof Promise ? await made : made;
  if (life.settings.storage === 'memory' && life.status.current.state === 'failed') {
    return life.retry(() => runImport(life, sendable, options, 'set-up'));
  }
  await evenIfFailed(life, (through) => runImport(through, sendable, options));
  // The import stands, whatever the open then makes of it. The status tells that.
  await life.retry().catch(() => {});
}

function checkImportOptions({ check: checkRows, maxBytes, encoding }: ImportOptions): void {
  check(typeof (checkRows ?? check) === 'function', 'check must be async (tx) => { … }.');
  checkLimit(maxBytes ?? 1, 'maxBytes');
  try {
    new TextDecoder(encoding);
  } catch {
    check(false, "encoding must be one that TextDecoder knows, such as 'windows-1252'.");
  }
}
