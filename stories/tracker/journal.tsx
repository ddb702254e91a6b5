import { createContext, useContext, useReducer, type Dispatch, type ReactNode } from 'react';

/** One write, and all that followed from it. */
export interface Entry {
  label: string;
  statements: string[];
  tables: readonly string[];
  rendered: string[];
  error?: string;
}

type Event =
  | { type: 'write'; label: string; statements: string[] }
  | { type: 'changed'; tables: readonly string[] }
  | { type: 'rendered'; component: string }
  | { type: 'failed'; error: string };

function record(entries: Entry[], event: Event): Entry[] {
  if (event.type === 'write') {
    const { label, statements } = event;
    return [{ label, statements, tables: [], rendered: [] }, ...entries];
  }
  const [latest, ...older] = entries;
  // The renders that load the page follow from no write.
  if (!latest) return entries;
  switch (event.type) {
    case 'changed':
      return [{ ...latest, tables: event.tables.toSorted() }, ...older];
    case 'rendered':
      return [{ ...latest, rendered: [...latest.rendered, event.component] }, ...older];
    case 'failed':
      return [{ ...latest, error: event.error }, ...older];
  }
}

// Two contexts, so that noting a render does not cause another.
const Entries = createContext<Entry[]>([]);
const Note = createContext<Dispatch<Event> | null>(null);

export function JournalProvider({ children }: { children: ReactNode }) {
  const [entries, note] = useReducer(record, []);
  return (
    <Note.Provider value={note}>
      <Entries.Provider value={entries}>{children}</Entries.Provider>
    </Note.Provider>
  );
}

/** The writes so far, newest first. */
export const useEntries = () => useContext(Entries);

export const useNote = () => useContext(Note)!;
