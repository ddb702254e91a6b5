// What is measured for this library alone. The runner drives it through `window.coreBench`.

import { handover } from './handover.js';
import { measureScaling } from './scaling.js';

const coreBench = { measureScaling, ...handover };

declare global {
  var coreBench: CoreBench;
}
type CoreBench = typeof coreBench;
globalThis.coreBench = coreBench;
