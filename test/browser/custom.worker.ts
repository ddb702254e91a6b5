import { startWorker } from 'react-live-sqlite/worker';

function refuse(value: unknown): never {
  throw new Error(`Not ${value}.`);
}

startWorker({
  functions: {
    same: (value) => value,
    shout: { run: (text: string) => text.toUpperCase(), deterministic: true },
    picky: (value) => (value === 'bad' ? refuse(value) : value),
    later: (async () => refuse(1)) as never,
    mute: () => {
      throw Object.create(null);
    },
    endless: function again(): number {
      return again() + 1;
    },
    regexp: () => 'mine',
    ...(self.name === 'misnamed' && { sqlitelive_note: () => 1 }),
  },
  aggregates: {
    product: { start: () => 1, step: (total, n) => (n === 0 ? refuse(n) : total * n) },
    listed: {
      start: () => [],
      step: (list, value) => void list.push(value),
      result: (list) => list.join(),
    },
  },
  collations: {
    by_length: (a, b) => (a === 'bad' || b === 'bad' ? refuse('that') : a.length - b.length),
  },
});
