/** Long enough for any browser to have started reading the file. */
const REVOKE_AFTER_MS = 60_000;

/** Gives the name that the file got. */
export function download(content: Blob, name: string, extension: string): string {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = safeFileName(name, extension);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_AFTER_MS);
  return link.download;
}

/** A name comes from the database, and so may hold a path, a second extension or anything else. */
export function safeFileName(name: string, extension: string): string {
  const words = name.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? ['data'];
  const stem = [...words.join('-')].slice(0, 60).join('');
  const isDeviceOnWindows = /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(stem);
  return `${stem}${isDeviceOnWindows ? '_' : ''}.${extension}`;
}
