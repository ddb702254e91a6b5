// The devices of `unit/history.property.test.ts`, with a server between them that has bad days too.

import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { openDatabaseFile } from 'react-live-sqlite/node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { merge, type RowState } from '../../src/contract/history/merge.js';
import { stateOfJson } from '../../src/contract/history/row-json.js';
import { isSameState } from '../../src/contract/history/stamps.js';
import { createTempFolder } from '../package/support/temp-folder.js';
import { rounds } from '../support/effort.js';
import {
  bound,
  contentsOf,
  deviceOf,
  expectSound,
  MIGRATIONS,
  optionsAt,
  randomWrites,
  refused,
  statesOf,
  type Device,
} from '../support/random-devices.js';
import { syncOnce, type Network } from '../support/sync-once.js';
import { headersFor, startSyncServer, type SyncServer } from '../support/sync-servers.js';

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const SEEDS = Number(process.env.PROPERTY_RUNS ?? rounds(6, 300));
const STEPS = 60;
const START = Date.now();
const LAST = MIGRATIONS.length;
/** PostgreSQL shares the clock here, and its timers take no more. */
const WEEK_MS = 7 * 24 * 60 * 60 * 1_000;
/** Each entry has one writer, and counts up. So what it must hold is known without any stamp. */
const LEDGER = 'CREATE TABLE ledger (id TEXT PRIMARY KEY, n INTEGER, padding TEXT);';
const ENTER = 'INSERT INTO ledger VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET n = ?2';
/** Three of these take more than one request, and more than one reply. */
const PADDING = 'x'.repeat(530_000);

interface Member extends Device {
  path: string;
  /** Of its entries in the ledger. It takes another when it is copied or goes back in time. */
  name: number;
  /** How many of its exchanges are under way. */
  syncs: number;
}

/** What a device has, or must have. */
interface Holdings {
  ledger: Map<string, number>;
  states: Map<string, RowState>;
}

const NOTHING: Holdings = { ledger: new Map(), states: new Map() };

async function ledgerOf({ db }: Device) {
  const rows = await db.query<{ id: string; n: number }>('SELECT id, n FROM ledger');
  return new Map(rows.map(({ id, n }) => [id, n]));
}

async function holdingsOf(device: Device): Promise<Holdings> {
  const rows = await statesOf(device);
  const states = new Map(rows.map(({ tbl, key, state }) => [`${tbl} ${key}`, stateOfJson(state)]));
  return { ledger: await ledgerOf(device), states };
}

function unionOf(a: Holdings, b: Holdings): Holdings {
  const [ledger, states] = [new Map(a.ledger), new Map(a.states)];
  for (const [id, n] of b.ledger) ledger.set(id, Math.max(n, ledger.get(id) ?? 0));
  for (const [id, state] of b.states) states.set(id, merge(state, states.get(id) ?? state));
  return { ledger, states };
}

class Run {
  readonly log: string[] = [];
  readonly #random;
  readonly #folder = createTempFolder();
  readonly #members: Member[] = [];
  readonly #exports: { file: Blob; version: number }[] = [];
  /** Each can reach the server again, at any time. */
  readonly #requests: (() => Promise<Response>)[] = [];
  /** Entries of the ledger that an undo or a restore has changed. */
  readonly #takenBack = new Set<string>();
  /** What the server has acknowledged, less what it has lost since. */
  #owed = NOTHING;
  #backup: { restore(): Promise<void>; owed: Holdings } | undefined;
  /** How often the server or a device has gone back in time. */
  #setbacks = 0;
  #count = 0;
  #time = START;

  constructor(
    private readonly seed: number,
    private readonly server: SyncServer,
    private readonly setClock: (ms: number) => void,
  ) {
    this.#random = randomWrites(seed);
  }

  async play() {
    const { below, pick } = this.#random;
    try {
      await this.server.reset();
      for (const skew of pick([
        [0, 0, 0],
        [0, WEEK_MS, -WEEK_MS],
        [0, 1, -1],
      ]))
        this.#members.push(await this.#open(1 + below(LAST), skew));
      for (let n = 0; n < 3 && this.seed % 6 === 0; n++)
        await this.#members[0]!.db.execute(ENTER, [`large ${n}`, 1, PADDING]);
      for (let step = 0; step < STEPS; step++) await this.#step(below(3), 0);
      await this.#finish();
    } finally {
      for (const { db } of this.#members) await db.close();
      this.#folder.remove();
    }
  }

  async #open(version: number, skew: number, copyOf?: string): Promise<Member> {
    const name = ++this.#count;
    const path = join(this.#folder.path, `${name}.db`);
    if (copyOf) copyFileSync(copyOf, path);
    const { migrations, history, ...options } = optionsAt(version);
    const db = openDatabaseFile(path, {
      ...options,
      migrations: migrations.with(0, LEDGER + migrations[0]),
      history: [...history, 'ledger'],
      durability: 'relaxed',
    });
    await db.ready;
    return { ...deviceOf(db, version, skew), path, name, syncs: 0 };
  }

  /** With its cursor, and with what is pending. */
  async #copyFile(from: number, to: number, version: number) {
    const [source, target] = [this.#members[from]!, this.#members[to]!];
    await source.db.close();
    await target.db.close();
    this.#members[to] = await this.#open(version, target.skew, source.path);
    if (from !== to) this.#members[from] = await this.#open(version, source.skew, source.path);
  }

  #turnOf(at: number) {
    const member = this.#members[at]!;
    // It often stands still, so that stamps tie.
    this.setClock((this.#time += Number(this.#random.below(8) === 0)) + member.skew);
    return member;
  }

  async #step(at: number, depth: number): Promise<unknown> {
    const { below, pick, write } = this.#random;
    const member = this.#turnOf(at);
    const { db, version, checkpoints } = member;
    const say = (what: string) => this.log.push(`${'  '.repeat(depth)}${at}: ${what}`);
    // A reply that is on its way has most to fear from this.
    if (member.syncs > 0 && below(5) === 0) return this.#goBack(member, say);
    const kind = below(40);
    if (kind < 14) {
      const statements = Array.from({ length: 1 + below(3) }, () => write(version));
      const entry = [`${member.name} ${below(3)}`, ++this.#count, null];
      say(`enter ${entry}; ${statements.join('; ')}`);
      await db.execute(ENTER, entry);
      return db.batch(statements.map(bound)).catch(refused);
    }
    if (kind < 27) return (say('sync'), this.#sync(at, this.#badNetwork(at, depth)));
    if (kind < 29) return (say('undo'), this.#takeBack(member, db.history.undo));
    if (kind === 29 && checkpoints.length === 0)
      return checkpoints.push((await db.history.checkpoint()).id);
    if (kind === 29)
      return (say('restore'), this.#takeBack(member, () => db.history.restore(checkpoints.pop()!)));
    if (kind === 30) {
      const conflict = pick([...(await db.history.conflicts()), undefined]);
      const way = pick(['discard', 'mend'] as const);
      return (
        conflict && (say(`${way} ${conflict.reason}`), db.history[way](conflict).catch(refused))
      );
    }
    if (kind === 31) {
      const from = below(3);
      say(`take a delta from ${from}`);
      return db.history.importDelta(await this.#members[from]!.db.history.exportDelta());
    }
    if (kind < 34) return this.#goBack(member, say);
    if (kind < 36) {
      const from = below(3) === 0 ? below(3) : at;
      if (member.syncs + this.#members[from]!.syncs > 0) return;
      const next = Math.min(this.#members[from]!.version + Number(from === at), LAST);
      say(`open the file of ${from} at version ${next}`);
      return this.#copyFile(from, at, next);
    }
    if (kind > 36) return this.#upsetServer(say);
    say('an earlier request reaches the server');
    return (await pick([...this.#requests, undefined])?.())?.text();
  }

  async #takeBack(member: Member, work: () => Promise<unknown>) {
    const before = await ledgerOf(member);
    await work().catch(refused);
    const after = await ledgerOf(member);
    for (const id of [...before.keys(), ...after.keys()])
      if (before.get(id) !== after.get(id)) this.#takenBack.add(id);
  }

  /** It is reset, or imports an export: its own of just now, or anyone's from before. */
  async #goBack(member: Member, say: (what: string) => void) {
    const { below, pick } = this.#random;
    const { db, version } = member;
    this.#exports.push({ file: await db.export(), version });
    const known = pick(this.#exports.filter((each) => each.version <= version));
    const isReset = below(4) === 0;
    say(isReset ? 'reset' : `import ${this.#exports.indexOf(known)} of ${this.#exports.length}`);
    this.#setbacks++;
    member.name = ++this.#count;
    member.checkpoints.length = 0;
    return isReset ? db.reset() : db.import(known.file);
  }

  async #upsetServer(say: (what: string) => void) {
    const { server } = this;
    const isReset = this.#random.below(4) === 0;
    if (!isReset && !this.#backup) {
      say('back up the server');
      this.#backup = { restore: await server.backup(), owed: this.#owed };
      return;
    }
    say(isReset ? 'reset the server' : 'restore the server');
    this.#setbacks++;
    await (isReset ? server.reset() : this.#backup!.restore());
    this.#owed = isReset ? NOTHING : this.#backup!.owed;
  }

  /** A message is lost or repeated, or is late: anything happens meanwhile, even another sync of that device. */
  #badNetwork(at: number, depth: number): Network {
    const { below } = this.#random;
    const delay = async () => {
      for (let n = 1 + below(2); n > 0 && depth < 2; n--)
        await this.#step(below(2) ? at : below(3), depth + 1);
      this.#turnOf(at);
    };
    return async (send) => {
      const fate = ['lost', 'unanswered', 'repeated', 'late', 'answered late', 'answered late'][
        below(16)
      ];
      if (fate) this.log.push(`${'  '.repeat(depth)}${at}: a request is ${fate}`);
      this.#requests.push(send);
      if (fate === 'lost') throw new Error(fate);
      if (fate === 'late') await delay();
      if (fate === 'repeated') await (await send()).text();
      const reply = await (await send()).text();
      if (fate === 'unanswered') throw new Error(fate);
      if (fate === 'answered late') await delay();
      return new Response(reply);
    };
  }

  /** Gives how many rows it has pushed. After a whole exchange, each side has what the other had. */
  async #sync(at: number, network: Network = (send) => send()) {
    const member = this.#members[at]!;
    const [had, owed, setbacks] = [await holdingsOf(member), this.#owed, this.#setbacks];
    const options = { url: this.server.url, headers: headersFor({ space: 'ours' }) };
    let [requests, pushed] = [0, 0];
    member.syncs++;
    const { error } = await syncOnce(member.db, options, (send, body) => {
      expect(++requests).toBeLessThan(40);
      pushed += JSON.parse(body).rows.length;
      return network(send, body);
    });
    member.syncs--;
    if (error && !/^(lost|unanswered)$/.test((error.cause as Error)?.message))
      throw error.cause ?? error;
    await expectSound(member);
    if (error || setbacks !== this.#setbacks) return pushed;
    await this.#expectToHold(member, unionOf(had, owed));
    this.#owed = unionOf(this.#owed, had);
    const rows = (await this.server.rowsOf('ours')).filter(({ tbl }) => tbl === 'ledger');
    const stored = new Map(rows.map(({ key, data }) => [key[0] as string, data.n as number]));
    expect(this.#missingIn(stored, this.#owed), 'on the server').toEqual([]);
    return pushed;
  }

  #missingIn(ledger: Holdings['ledger'], wanted: Holdings) {
    return [...wanted.ledger].filter(
      ([id, n]) => !this.#takenBack.has(id) && !(ledger.get(id)! >= n),
    );
  }

  async #expectToHold(member: Member, wanted: Holdings) {
    const { ledger, states } = await holdingsOf(member);
    const behind = [...wanted.states].flatMap(([id, state]) => {
      const held = states.get(id);
      return held && isSameState(merge(held, state), held) ? [] : id;
    });
    expect([...this.#missingIn(ledger, wanted), ...behind], 'on the device').toEqual([]);
  }

  async #settle() {
    for (let round = 0, pushed = 1; pushed > 0; round++) {
      expect(round).toBeLessThan(6);
      pushed = 0;
      for (const at of this.#members.keys()) pushed += await (this.#turnOf(at), this.#sync(at));
    }
  }

  async #finish() {
    const { below, write } = this.#random;
    const members = this.#members;
    this.log.push('settle');
    let owed = this.#owed;
    for (const [at, member] of members.entries()) {
      owed = unionOf(owed, await holdingsOf(member));
      if (member.version < LAST) await this.#copyFile(at, at, LAST);
    }
    await this.#settle();
    // What is written in sight of all the rest stands, whatever the clock.
    const last = this.#turnOf(below(3));
    for (let n = 0; n < 4; n++) await last.db.execute(bound(write(LAST))).catch(refused);
    const written = await contentsOf(last.db, LAST);
    // This one has nothing but what the server gives it.
    members.push(await this.#open(LAST, 0));
    await this.#settle();
    for (const member of members) {
      await this.#expectToHold(member, owed);
      expect(await contentsOf(member.db, LAST)).toEqual(written);
      expect(await statesOf(member)).toEqual(await statesOf(last));
      expect(await member.db.query('SELECT * FROM sqlitelive_pending')).toEqual([]);
    }
  }
}

test(
  'devices come to the same tables through a server, and lose no write',
  { timeout: 0 },
  async () => {
    const server = await startSyncServer('PGlite', { holdMs: 0 });
    onTestFinished(() => server.stop());
    const clock = vi.spyOn(Date, 'now');
    onTestFinished(() => clock.mockRestore());
    for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      const run = new Run(seed, server, (ms) => clock.mockClear().mockReturnValue(ms));
      await run.play().catch((error: Error) => {
        error.message = `PROPERTY_SEED=${seed}\n${run.log.join('\n')}\n${error.message}`;
        throw error;
      });
    }
  },
);
