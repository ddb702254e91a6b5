import { onTestFinished } from 'vitest';
import { createTempFolder } from '../../package/support/temp-folder.js';
import type { Browser } from './browser.js';
import { findProgram } from './find-program.js';
import { startVirtualDisplay } from './virtual-display.js';
import { startWebDriver } from './webdriver.js';

const PACKAGES = 'webkit2gtk-driver xvfb';

interface Session {
  sessionId: string;
  capabilities: { browserVersion: string };
}

/** Starts WebKitGTK's MiniBrowser, which has no headless mode and no background services. */
export async function startWebKit(): Promise<Browser> {
  const program = findProgram(['WebKitWebDriver'], PACKAGES);
  const display = await startVirtualDisplay(findProgram(['Xvfb'], PACKAGES));
  onTestFinished(display.stop);
  const home = createTempFolder();
  onTestFinished(home.remove);
  const { send, stop } = await startWebDriver(program, {
    PATH: process.env.PATH,
    HOME: home.path,
    DISPLAY: display.name,
  });
  onTestFinished(stop);

  const { sessionId, capabilities } = await send<Session>('POST', '/session', {
    capabilities: {},
  });
  const session = `/session/${sessionId}`;
  const post = <T>(path: string, body?: object) => send<T>('POST', session + path, body);
  // It stays open and blank: a session ends with its last window, and opens tabs from a live one.
  const blank = await send<string>('GET', `${session}/window`);

  return {
    version: capabilities.browserVersion,
    async openTab(url) {
      await post('/window', { handle: blank });
      const { handle } = await post<{ handle: string }>('/window/new', { type: 'tab' });
      // A command goes to whichever tab was chosen last.
      async function inTab<T>(command: () => Promise<T>) {
        await post('/window', { handle });
        return command();
      }
      await inTab(() => post('/url', { url }));
      return {
        evaluate: (expression) =>
          inTab(() => post('/execute/sync', { script: `return (${expression});`, args: [] })),
        click: (selector) =>
          inTab(async () => {
            const found = await post<object>('/element', {
              using: 'css selector',
              value: selector,
            });
            await post(`/element/${Object.values(found)[0]}/click`);
          }),
        reload: () => inTab(() => post('/refresh')),
        close: () => inTab(() => send('DELETE', `${session}/window`)),
      };
    },
  };
}
