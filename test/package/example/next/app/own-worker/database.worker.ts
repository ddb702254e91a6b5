import { startWorker } from 'react-live-sqlite/worker';

startWorker();
