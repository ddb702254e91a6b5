// Nothing in a browser follows a call across an `await`. So a write counts as a save's if the save's
// function is running, or if the save has not ended and has no write of its own to wait for.

import { isWrite, type Request } from '../contract/protocol.js';
import type { WriteOptions } from './database.js';
import type { Caller } from './queries.js';

type Undo = WriteOptions['undo'];

const unended = new Set<Save>();
let running: Save | undefined;

/** One run of a draft's `save`. Its writes join the undo step of the name `step`. */
export class Save {
  /** While there are any, a write that starts is not its own. */
  #waits = 0;

  constructor(private readonly step: string) {}

  get mayBeCalling(): boolean {
    return running ? running === this : this.#waits === 0;
  }

  async run(call: () => unknown): Promise<unknown> {
    unended.add(this);
    // For the rest of the handler that made the edit.
    this.#waitFor(Promise.resolve());
    try {
      return await runAs(this, call);
    } finally {
      unended.delete(this);
    }
  }

  /** Starts a write of its own. */
  write<T>(start: (step: string) => Promise<T>): Promise<T> {
    const written = start(this.step);
    this.#waitFor(written);
    return written;
  }

  #waitFor(work: Promise<unknown>): void {
    const end = (): void => void this.#waits--;
    this.#waits++;
    work.then(end, end);
  }
}

/** Starts a write with its option `undo`, or else with the step of the save that is making it. */
export function asPartOfSave<T>(undo: Undo, start: (undo: Undo) => Promise<T>): Promise<T> {
  const save = [...unended].reverse().find((each) => each.mayBeCalling);
  return save ? save.write((step) => start(undo === undefined ? step : undo)) : start(undo);
}

/** Applies `asPartOfSave` to the writes that go through `call`. */
export function withSaves(call: Caller): Caller {
  return ((request: Request<'execute'>, signal, onProgress) =>
    unended.size > 0 && isWrite(request)
      ? asPartOfSave(request.undo as Undo, (undo) => call({ ...request, undo }, signal))
      : call(request, signal, onProgress)) as Caller;
}

function runAs(save: Save, call: () => unknown): unknown {
  const outer = running;
  running = save;
  try {
    return call();
  } finally {
    running = outer;
  }
}
