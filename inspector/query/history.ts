const KEY = 'react-live-sqlite:inspector-history';
const MAX_ENTRIES = 50;

/** A pasted dump would use up the storage that the application shares. */
const MAX_STORED_LENGTH = 10_000;

/** What was run in this tab, newest first. SQL can hold private data, so it ends with the tab. */
export function loadHistory(): string[] {
  try {
    const stored: unknown[] = JSON.parse(sessionStorage.getItem(KEY) ?? '[]');
    return stored.filter((entry) => typeof entry === 'string');
  } catch {
    return [];
  }
}

export function saveHistory(entries: string[]): void {
  try {
    const short = entries.filter(({ length }) => length <= MAX_STORED_LENGTH);
    sessionStorage.setItem(KEY, JSON.stringify(short));
  } catch {
    // Where storage is barred or full, the history lasts as long as the panel.
  }
}

export function withEntry(entries: string[], text: string): string[] {
  const entry = text.trim();
  if (entry === '') return entries;
  return [entry, ...entries.filter((other) => other !== entry)].slice(0, MAX_ENTRIES);
}
