import { defineConfig } from 'vitest/config';
import { PATIENCE_MS } from '../support/patience.js';

// Apart from the main configuration: the whole matrix takes too long for `npm test`.
export default defineConfig({
  test: {
    include: ['test/frameworks/*.test.ts'],
    // Each file packs the library, which builds it anew in the one `dist/`.
    fileParallelism: false,
    reporters: 'verbose',
    testTimeout: 5 * PATIENCE_MS,
    expect: { poll: { timeout: PATIENCE_MS } },
    // The hooks install packages, which is slow on an empty npm cache.
    hookTimeout: 600_000,
  },
});
