import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';

/** Puts a handler behind an HTTP server on loopback. A request's signal aborts when its client goes. */
export async function serveHandler(handler: (request: Request) => Promise<Response>, port = 0) {
  const server = createServer((incoming, outgoing) => {
    const gone = new AbortController();
    outgoing.on('close', () => gone.abort());
    const { method = 'GET' } = incoming;
    const request = new Request(`http://127.0.0.1${incoming.url}`, {
      method,
      headers: incoming.headers as Record<string, string>,
      body: /^(GET|HEAD)$/.test(method) ? null : (Readable.toWeb(incoming) as ReadableStream),
      duplex: 'half',
      signal: gone.signal,
    } as RequestInit);
    handler(request)
      .then(async (response) => {
        const body = Buffer.from(await response.arrayBuffer());
        // The request is named here, since its signal stops following ours once it is collected.
        if (request.signal.aborted) return;
        outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(body);
      })
      .catch((error: Error) => outgoing.destroy(error));
  });
  // A connection that it closed for being idle could be one that a client has just taken up again.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/sync`,
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
