import { join } from 'node:path';
import { runnerImport } from 'vite';

// Node 20 does not run TypeScript by itself.
await runnerImport(join(import.meta.dirname, 'runner/main.ts'));
