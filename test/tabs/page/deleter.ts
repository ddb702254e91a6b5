// Deletes a database from a shared worker or a service worker, where there is no `Worker`.

import { deleteDatabase } from 'react-live-sqlite/core';

function serve({ data, ports }: MessageEvent<string>) {
  deleteDatabase(data).then(
    () => ports[0]!.postMessage('ok'),
    ({ code }) => ports[0]!.postMessage(code),
  );
}

addEventListener('message', serve);
addEventListener('connect', (event) => ((event as MessageEvent).ports[0]!.onmessage = serve));
