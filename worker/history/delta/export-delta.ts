import { DatabaseError } from '../../../src/contract/errors.js';
import { HISTORY_TABLES } from '../../../src/contract/history/tables.js';
import { transformed } from '../../transfer/chunks.js';
import { collect } from '../../transfer/export/export-database.js';
import type { Task } from '../../transfer/task.js';
import { findCheckpoint } from '../checkpoints.js';
import type { Context } from '../context.js';
import { Checksum, FORMAT, MAX_DELTA_BYTES, VERSION, type DeltaHeader } from './format.js';

const PIECE_LENGTH = 262_144;
const SINCE = `FROM main.${HISTORY_TABLES.rows} WHERE seq > ?`;

/** The rows that were saved since a checkpoint, those that arrived among them, or else all. */
export function exportDelta(
  context: Context,
  since: string | undefined,
  task: Task,
): Promise<Blob> {
  const seq = since === undefined ? 0 : findCheckpoint(context, since).seq;
  const chunks = transformed(piecesOf(context, seq, task), new CompressionStream('gzip'));
  return collect(chunks, 'application/gzip');
}

async function* piecesOf(
  { connection }: Context,
  seq: number,
  task: Task,
): AsyncGenerator<Uint8Array> {
  const [total] = connection.run<[number]>(`SELECT count(*) ${SINCE}`, [seq])[0]!;
  const [checksum, encoder] = [new Checksum(), new TextEncoder()];
  let [piece, loaded, bytes] = ['', 0, 0];
  const add = (line: string): void => {
    checksum.add(line);
    piece += `${line}\n`;
  };
  const takePiece = (): Uint8Array => {
    const encoded = encoder.encode(piece);
    piece = '';
    if ((bytes += encoded.length) > MAX_DELTA_BYTES) throw tooLargeError();
    return encoded;
  };

  add(JSON.stringify({ format: FORMAT, version: VERSION, rows: total } satisfies DeltaHeader));
  const rows = connection.prepare(`SELECT tbl, key, state ${SINCE} ORDER BY seq`);
  try {
    for (rows.bind([seq]); rows.step(); loaded++) {
      add(`[${JSON.stringify(rows.valueAt(0))},${rows.valueAt(1)},${rows.valueAt(2)}]`);
      if (piece.length < PIECE_LENGTH) continue;
      await task.report({ phase: 'write', loaded, total });
      yield takePiece();
    }
  } finally {
    rows.finalize();
  }
  piece += `${checksum}\n`;
  await task.report({ phase: 'write', loaded, total });
  yield takePiece();
}

function tooLargeError(): DatabaseError {
  return new DatabaseError(
    'FILE_TOO_LARGE',
    `This delta would unpack to over ${MAX_DELTA_BYTES / 2 ** 20} MiB, which no import takes. Carry ` +
      'the database over with db.export(), and what changes after that with since.',
  );
}
