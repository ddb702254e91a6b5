import { useState } from 'react';
import { SearchBox } from '../parts/search-box.js';
import { Results } from './results.js';
import { GENERATED_NOTES } from './schema.js';
import './search.css';

const EXAMPLES = [
  'heron frost',
  'chateau',
  '"barn owl',
  '-fog otter',
  '*king*',
  'fox: (snow',
  'AND',
];

export function SearchDemo() {
  const [typed, setTyped] = useState(EXAMPLES[0]!);
  return (
    <main className="demo search">
      <header>
        <h1>Search as you type</h1>
        <p className="muted">
          Each keystroke searches {GENERATED_NOTES.toLocaleString('en')} generated field notes.
          Quotes, dashes and stars are harmless, and a new note joins the results that are open.
        </p>
      </header>
      <SearchBox label="Search the notes" examples={EXAMPLES} typed={typed} onChange={setTyped} />
      <Results typed={typed} />
    </main>
  );
}
