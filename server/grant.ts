// What `authorize` gives, and what follows from it.

import { check } from '../src/check.js';
import { hexOf } from '../src/contract/values/hex.js';
import { foldName } from '../src/contract/values/identifier.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { Rejection } from './rejection.js';

/** What a request may do. */
export interface Grant {
  /** Whose rows these are: the id of a user or a team. Without one, the request is refused. */
  space: string | null | undefined;
  /** It gets every row, and changes none. */
  readOnly?: boolean;
  /** The only tables that it may write to. It still gets the rows of all. Default: any. */
  writableTables?: readonly string[];
}

export interface Access {
  /** As the store knows it. */
  space: string;
  /** As clients know it. */
  digest: string;
  isReadOnly: boolean;
  tables: Set<string> | undefined;
}

const FIELDS = ['space', 'readOnly', 'writableTables'];
const LIKE_A_LIMIT = /read.?only|tables/i;
/** A name that a store could not keep as it is, or index, or that could pass for such a one. */
const AWKWARD = /[\0\p{Surrogate}]|^sha256:|^.{256}/su;

export async function accessOf(grant: Grant | null | undefined | false): Promise<Access> {
  check(
    !grant || typeof grant === 'object',
    'authorize must give { space }, or null to refuse the request.',
  );
  const { space, readOnly, writableTables: tables } = grant || { space: null };
  if (space == null || space === '') throw new Rejection(401, 'unauthorized', 'Log in first.');
  check(
    typeof space === 'string',
    'The space that authorize gives must be a string. Await a promise, and use String(id) for a number.',
  );
  warnOfUnknown("authorize's result", grant, FIELDS);
  // To ignore it would let the user write.
  const misspelt = Object.keys(grant!).find(
    (name) => LIKE_A_LIMIT.test(name) && !FIELDS.includes(name),
  );
  check(!misspelt, `authorize gave ${misspelt}. The limits are named readOnly and writableTables.`);
  check(
    tables === undefined ||
      (Array.isArray(tables) && tables.every((name) => typeof name === 'string')),
    'writableTables must be an array of table names.',
  );
  const digest = await digestOf(space);
  return {
    space: AWKWARD.test(space) ? `sha256:${digest}` : space,
    digest,
    isReadOnly: Boolean(readOnly),
    tables: tables && new Set(tables.map(foldName)),
  };
}

/** Devices store it, so it must never change. JSON keeps lone surrogates apart, which UTF-8 would not. */
async function digestOf(space: string): Promise<string> {
  const bytes = new TextEncoder().encode(JSON.stringify(['react-live-sqlite space', space]));
  return hexOf(new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)));
}
