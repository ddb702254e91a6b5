import { check } from '../check.js';
import type { TransferOptions } from '../client/database.js';
import { classOf } from '../statement/params.js';
import { download } from './download.js';

/** A SQLite file, a SQL dump, or the gzip of either. */
export type ImportSource =
  Blob | ArrayBuffer | ArrayBufferView | Response | ReadableStream<Uint8Array>;

/** What the worker reads. A call may have to be sent again, which a stream could not be. */
export type Sendable = Blob | Uint8Array;

/** It waits only where it must, so that an import keeps its place among the calls. */
export function toSendable(
  source: ImportSource,
  options: TransferOptions & { maxBytes?: number },
): Sendable | Promise<Sendable> {
  const kind = classOf(source);
  if (kind === 'ArrayBuffer' || ArrayBuffer.isView(source))
    return readable(new Blob([source as BlobPart]));
  if (kind === 'Blob' || kind === 'File') return readable(source as Blob);
  check(
    'getReader' in Object(source) || 'bodyUsed' in Object(source),
    `import takes a Blob, a File, bytes, a Response or a stream, not ${kind}. Pass a URL as ` +
      'await fetch(url), and SQL as new Blob([text]).',
  );
  return download(source as Response, options).then(readable);
}

/** The Blob of older versions of jsdom can be read only by a FileReader. */
function readable(blob: Blob): Sendable | Promise<Sendable> {
  if (typeof blob.arrayBuffer === 'function') return blob;
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve(new Uint8Array(reader.result as ArrayBuffer));
    reader.readAsArrayBuffer(blob);
  });
}
