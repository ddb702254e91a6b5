import { useState } from 'react';
import { SearchBox } from '../parts/search-box.js';
import { Ranking } from './ranking.js';
import { useRankings } from './use-rankings.js';
import './hybrid.css';

const EXAMPLES = ['Fjord lamp', 'cheap couch', 'Fjord', 'warm jacket', 'tiny flashlight'];

export function HybridDemo() {
  const [typed, setTyped] = useState(EXAMPLES[0]!);
  const { words, meaning, fused } = useRankings(typed);
  return (
    <main className="demo hybrid">
      <header>
        <h1>Hybrid search</h1>
        <p className="muted">
          Words miss a synonym: no product is called “cheap couch”. Meaning misses a name, such as
          “Fjord”. One SQL query fuses the two rankings, and finds both.
        </p>
      </header>
      <SearchBox
        label="Search the products"
        examples={EXAMPLES}
        typed={typed}
        onChange={setTyped}
      />
      <div className="rankings">
        <Ranking
          title="Words"
          measure="Full text, by BM25"
          whenEmpty="No product has all of these words."
          hits={words}
        />
        <Ranking
          title="Meaning"
          measure="Vectors, by cosine distance"
          whenEmpty="The toy embedding knows none of these words."
          hits={meaning}
        />
        <Ranking
          title="Fused"
          measure="Both, by reciprocal rank"
          whenEmpty="Nothing found."
          hits={fused}
        />
      </div>
      <p className="muted footnote">
        The embedding here is a toy: a short list of synonyms for clothes, furniture, lights and
        bags, not a model. With a real model’s vectors, the queries have the same form.
      </p>
    </main>
  );
}
