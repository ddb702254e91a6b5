export { storageIdOf } from '../../src/values/storage-id.js';
