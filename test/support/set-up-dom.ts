import { configure } from '@testing-library/dom';
import { PATIENCE_MS } from './patience.js';

// The default is one second, and a first wait includes starting a worker and compiling SQLite.
configure({ asyncUtilTimeout: PATIENCE_MS });
