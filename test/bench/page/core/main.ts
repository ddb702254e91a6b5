// What is measured for this library alone. The runner drives it through `window.coreBench`.

import type { FeatureName } from '../../catalogue.js';
import { measureCsv } from '../features/csv.js';
import { measureEncryption } from '../features/encryption.js';
import { measureHistory } from '../features/history.js';
import { measureSearch } from '../features/search.js';
import { measureSync } from '../features/sync.js';
import { measureTransfer } from '../features/transfer.js';
import { measureVectors } from '../features/vectors.js';
import { handover } from './handover.js';
import { measureScaling } from './scaling.js';

const features: Record<FeatureName, () => Promise<Record<string, number>>> = {
  transfer: measureTransfer,
  csv: measureCsv,
  search: measureSearch,
  vectors: measureVectors,
  encryption: measureEncryption,
  history: measureHistory,
  sync: measureSync,
};

const coreBench = { features, measureScaling, ...handover };

declare global {
  var coreBench: CoreBench;
}
type CoreBench = typeof coreBench;
globalThis.coreBench = coreBench;
