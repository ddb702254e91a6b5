import { openDatabase, sql } from 'react-live-sqlite';
import { createRandom } from '../../../support/random.js';
import { sample, timed } from '../../sample.js';
import { checkEqual } from '../check.js';

const [COUNT, DIMENSIONS] = [20_000, 384];

function nearestOf(vectors: Float32Array[], target: Float32Array): number[] {
  const distances = vectors.map((vector) => {
    let dot = 0;
    let own = 0;
    let other = 0;
    for (let i = 0; i < DIMENSIONS; i++) {
      dot += vector[i]! * target[i]!;
      own += vector[i]! * vector[i]!;
      other += target[i]! * target[i]!;
    }
    return 1 - dot / Math.sqrt(own * other);
  });
  const tenth = Float64Array.from(distances).sort()[9]!;
  return distances.flatMap((distance, id) => (distance <= tenth ? id : []));
}

export async function measureVectors(): Promise<Record<string, number>> {
  const random = createRandom(1);
  const makeVector = () =>
    Float32Array.from({ length: DIMENSIONS }, () => random(2_001) / 1_000 - 1);
  const vectors = Array.from({ length: COUNT }, makeVector);
  const db = openDatabase({ name: 'vectors', storage: 'opfs' });
  await db.execute('CREATE TABLE items (id INTEGER PRIMARY KEY, embedding BLOB)');
  await db.executeMany('INSERT INTO items VALUES (?, ?)', vectors.entries());

  const counts = { atLeast: 5, atMost: 20 };
  const nearest = await sample(counts, async () => {
    const target = makeVector();
    const { ms, result } = await timed(() =>
      db.query<{ id: number }>(
        sql`SELECT id FROM items ORDER BY vec_distance_cosine(embedding, ${target}) LIMIT 10`,
      ),
    );
    checkEqual(
      'The nearest',
      result
        .map(({ id }) => id)
        .sort((a, b) => a - b)
        .join(),
      nearestOf(vectors, target).join(),
    );
    return ms;
  });
  // It reads each blob to its end, and sends none of them to the page.
  const scan = await sample(
    counts,
    async () => (await timed(() => db.query('SELECT max(substr(embedding, -1)) FROM items'))).ms,
  );
  const loop = await sample(
    counts,
    async () => (await timed(async () => nearestOf(vectors, makeVector()))).ms,
  );
  await db.close();
  return { nearest, scan, loop };
}
