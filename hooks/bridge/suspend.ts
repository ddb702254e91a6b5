import * as React from 'react';
import * as ReactDOM from 'react-dom';

const REASON = 'useSuspenseQuery reads a database in the browser, so it renders only there.';

/** Suspends until the rows are here. A server sends the fallback, and leaves the rest to the page. */
export function suspend(fetch: () => Promise<unknown>, isOnServer: boolean): never {
  if (!isOnServer) throw fetch();
  // React 19.3 has a way to say so. Read by name, since bundlers refuse an export that is missing.
  const browser = Reflect.get(ReactDOM, 'browser') as ((reason: string) => unknown) | undefined;
  if (browser) (Reflect.get(React, 'use') as (usable: unknown) => void)(browser(REASON));
  // Before that, an error has the same effect. By this digest, Next knows not to report it.
  throw Object.assign(new Error(REASON), { digest: 'BAILOUT_TO_CLIENT_SIDE_RENDERING' });
}
