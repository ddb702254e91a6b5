// The worker that runs unless the application brings its own.

import { startWorker } from './index.js';

startWorker();
