import { defineConfig } from 'vitest/config';

// Apart from the main configuration, so that `npm test` needs no browser but Chromium.
export default defineConfig({
  test: {
    include: ['test/other-browsers/*.test.ts'],
    reporters: 'verbose',
    testTimeout: 120_000,
    // The hook installs packages, which is slow on an empty npm cache.
    hookTimeout: 600_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
