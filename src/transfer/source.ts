import { check } from '../check.js';
import { classOf } from '../statement/params.js';

/** A SQLite file, a SQL dump, or the gzip of either. */
export type ImportSource =
  Blob | ArrayBuffer | ArrayBufferView | Response | ReadableStream<Uint8Array>;

/** A call may have to be sent again, so the worker reads a blob. Undefined for what must be downloaded. */
export function blobOf(source: ImportSource): Blob | undefined {
  const kind = classOf(source);
  if (kind === 'ArrayBuffer' || ArrayBuffer.isView(source)) return new Blob([source as BlobPart]);
  if (kind === 'Blob' || kind === 'File') return source as Blob;
  check(
    'getReader' in Object(source) || 'bodyUsed' in Object(source),
    `import takes a Blob, a File, bytes, a Response or a stream, not ${kind}. Pass a URL as ` +
      'await fetch(url), and SQL as new Blob([text]).',
  );
  return undefined;
}
