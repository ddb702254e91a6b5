import { keepPreviousData } from '@tanstack/react-query';
import { ftsQuery, sql, useQuery, type SqlFragment } from 'react-live-sqlite';
import { embed } from './toy-embedding.js';

export interface Hit {
  id: number;
  name: string;
  score: number;
}

/** Three live queries: by words, by meaning, and the two fused. */
export function useRankings(typed: string) {
  // In both, the least score is the best.
  const byWords = sql`
    SELECT rowid AS id, name, rank AS score FROM products_fts
    WHERE products_fts MATCH ${ftsQuery(typed)} ORDER BY score, id`;
  const byMeaning = sql`
    SELECT id, name, vec_distance_cosine(embedding, ${embed(typed)}) AS score FROM products
    WHERE score < 0.6 ORDER BY score, id`;

  // Their scales differ, so reciprocal rank fusion adds up places instead of scores.
  const fused = sql`
    WITH places AS (
      SELECT id, name, rank() OVER (ORDER BY score) AS place FROM (${byWords} LIMIT 50)
      UNION ALL
      SELECT id, name, rank() OVER (ORDER BY score) FROM (${byMeaning} LIMIT 50)
    )
    SELECT id, name, sum(1.0 / (60 + place)) AS score FROM places
    GROUP BY id ORDER BY score DESC, id`;

  return { words: useBest(byWords), meaning: useBest(byMeaning), fused: useBest(fused) };
}

function useBest(ranking: SqlFragment) {
  return useQuery<Hit>(sql`${ranking} LIMIT 8`, { placeholderData: keepPreviousData });
}
