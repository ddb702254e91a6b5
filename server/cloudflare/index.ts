export { createSyncHandler } from '../handler.js';
