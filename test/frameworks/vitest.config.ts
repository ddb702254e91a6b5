import { defineConfig } from 'vitest/config';

// Apart from the main configuration: the whole matrix takes too long for `npm test`.
export default defineConfig({
  test: {
    include: ['test/frameworks/*.test.ts'],
    reporters: 'verbose',
    testTimeout: 300_000,
    // The hooks install packages, which is slow on an empty npm cache.
    hookTimeout: 600_000,
  },
});
