import { cleanup, render, screen } from '@testing-library/react';
import { DatabaseProvider, useQueryOne } from 'react-live-sqlite';
import { afterEach, expect, test, vi } from 'vitest';
import { openReady } from '../support/targets.js';
import { workersWith } from '../support/workers.js';

afterEach(cleanup);

function Lookup({ n }: { n: number }) {
  const { data } = useQueryOne<{ n: number }>('SELECT ? AS n', [n]);
  return <p>{data?.n}</p>;
}

test('hooks that mount together start in one message, and end in one', async () => {
  const worker = workersWith('none');
  const db = await openReady({ storage: 'memory', worker });
  const post = vi.spyOn(worker.started[0]!, 'postMessage');
  const callsPerMessage = (type: string) =>
    post.mock.calls
      .map(([{ calls = [] }]) => calls as { request: { type: string } }[])
      .map((calls) => calls.filter(({ request }) => request.type === type).length)
      .filter(Boolean);
  const app = (length: number) => (
    <DatabaseProvider database={db}>
      {Array.from({ length }, (_, n) => (
        <Lookup key={n} n={n} />
      ))}
    </DatabaseProvider>
  );

  const { rerender } = render(app(20));
  await screen.findByText('19');
  rerender(app(0));
  await expect.poll(() => db.liveQueries()).toEqual([]);

  expect(callsPerMessage('watch')).toEqual([20]);
  expect(callsPerMessage('unsubscribe')).toEqual([20]);
});
