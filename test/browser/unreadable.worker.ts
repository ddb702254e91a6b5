// The real worker, which cannot read the messages that hold the text that is its name.

import { startWorker } from 'react-live-sqlite/worker';
import { garble, garbleChannels } from './unreadable.js';

const isUnreadable = (text: string) => self.name !== '' && text.includes(self.name);
garble(globalThis, isUnreadable);
garbleChannels(isUnreadable);
startWorker();
