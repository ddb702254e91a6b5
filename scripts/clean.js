// The compiler never deletes, so the output of a removed source file would be published for ever.
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
