import { useState } from 'react';
import type { Row } from 'react-live-sqlite';
import type { Answer, Call } from './server.js';

export interface Server {
  fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** As they were after the last request. Undefined until it has started. */
  rows?: Row[];
  error: Error | null;
}

/** A new space on the server in this page. */
export function useServer(): Server {
  const [space] = useState(() => crypto.randomUUID());
  const [state, setState] = useState<Omit<Server, 'fetch'>>({ error: null });

  async function fetch(url: string, { signal, ...init }: RequestInit) {
    const answer = await ask({ space, url, init }, signal);
    if ('failure' in answer) {
      setState({ error: new Error(answer.failure) });
      return new Response(null, { status: 503 });
    }
    setState({ rows: answer.rows, error: null });
    return new Response(answer.body, { status: answer.status });
  }

  return { fetch, ...state };
}

/** PGlite is large and slow to start, so the first request loads it, and it then stays. */
let worker: Worker | undefined;

function ask(call: Call, signal: RequestInit['signal']): Promise<Answer> {
  const server = (worker ??= new Worker(new URL('./server.ts', import.meta.url), {
    type: 'module',
  }));
  const { port1, port2 } = new MessageChannel();
  server.postMessage(call, [port2]);
  signal?.addEventListener('abort', () => port1.postMessage('abort'));
  const end = new AbortController();
  return new Promise<Answer>((resolve) => {
    port1.onmessage = ({ data }) => resolve(data);
    const fail = () => {
      server.terminate();
      worker = undefined;
      resolve({ failure: 'The server did not load.' });
    };
    server.addEventListener('error', fail, { signal: end.signal });
  }).finally(() => {
    end.abort();
    port1.close();
  });
}
