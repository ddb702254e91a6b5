// A login for tests: the request itself says what it may do.

import type { Grant } from 'react-live-sqlite/server';

const HEADER = 'x-test-grant';

/** For `startSync`. It is encoded, so that a space can have any name. */
export function headersFor(grant: Grant) {
  return { [HEADER]: encodeURIComponent(JSON.stringify(grant)) };
}

export function authorize(request: Request) {
  return JSON.parse(decodeURIComponent(request.headers.get(HEADER) ?? 'null')) as Grant | null;
}
