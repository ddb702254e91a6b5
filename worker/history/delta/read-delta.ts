import { DatabaseError, invalidFileError, tooLargeError } from '../../../src/contract/errors.js';
import {
  isStampedAfter,
  readRow,
  type ArrivedRow,
} from '../../../src/contract/history/read-row.js';
import { latestAllowed } from '../../../src/contract/history/stamps.js';
import type { Chunks } from '../../transfer/chunks.js';
import { readSource } from '../../transfer/import/read-source.js';
import type { Task } from '../../transfer/task.js';
import { Checksum, FORMAT, MAX_DELTA_BYTES, VERSION, type DeltaHeader } from './format.js';

const OPENING = `{"format":${JSON.stringify(FORMAT)}`;
const ROWS_PER_REPORT = 2_000;
/** More than the largest row can take. */
const MAX_LINE_LENGTH = 400 * 2 ** 20;

/** Hands over each row. Only once this has resolved is the file known to be whole. */
export async function readDelta(
  source: Blob,
  maxBytes: number | undefined,
  task: Task,
  onRow: (row: ArrivedRow) => void,
): Promise<void> {
  const limit = Math.min(maxBytes ?? Infinity, MAX_DELTA_BYTES);
  const [start, chunks] = await readSource(source, limit, { async report() {} });
  if (new TextDecoder().decode(start.subarray(0, OPENING.length)) !== OPENING) {
    throw invalidFileError(
      'it is not a delta, or is cut short. Pass what db.history.exportDelta gave. A whole database goes to db.import.',
    );
  }
  const checksum = new Checksum();
  const latest = latestAllowed(Date.now());
  let total: number | undefined;
  let loaded = 0;
  let hasEnded = false;
  for await (const lines of linesOf(chunks)) {
    for (const line of lines) {
      if (hasEnded) throw damagedError('it goes on after its end');
      if (loaded === total) {
        if (line !== String(checksum)) throw damagedError('its checksum is wrong');
        hasEnded = true;
        continue;
      }
      checksum.add(line);
      if (total === undefined) total = rowCountIn(parse(line));
      else {
        onRow(rowIn(parse(line), latest));
        if (++loaded % ROWS_PER_REPORT > 0 && loaded < total) continue;
      }
      await task.report({ phase: 'write', loaded, total });
    }
  }
  if (!hasEnded) throw damagedError('it is cut short');
}

async function* linesOf(chunks: Chunks): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of chunks) {
    const lines = decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    if (rest.length > MAX_LINE_LENGTH) throw tooLargeError(MAX_LINE_LENGTH);
    yield lines;
  }
  if (rest !== '') throw damagedError('it is cut short');
}

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw damagedError('one of its lines is unreadable');
  }
}

function rowCountIn(header: unknown): number {
  const { version, rows } = header as DeltaHeader;
  if (Number.isInteger(version) && version > VERSION) {
    throw new DatabaseError(
      'DATABASE_TOO_NEW',
      'The file was not imported, and nothing was changed: a newer version of react-live-sqlite ' +
        'made it. Reload to get the newer code.',
    );
  }
  if (version !== VERSION || !Number.isSafeInteger(rows) || rows < 0)
    throw damagedError('its header is unreadable');
  return rows;
}

function rowIn(json: unknown, latest: number): ArrivedRow {
  const row = readRow(json);
  if (!row) throw damagedError('one of its rows is unreadable');
  if (isStampedAfter(row.state, latest)) {
    throw invalidFileError(
      "one of its rows is stamped more than 100 years ahead. Check this device's clock, and that of the one that made it.",
    );
  }
  return row;
}

function damagedError(cause: string): DatabaseError {
  return invalidFileError(`${cause}. Export, download or copy it again.`);
}
