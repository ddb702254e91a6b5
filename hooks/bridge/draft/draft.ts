import type { SetStateAction } from 'react';
import { holdSteps, onStep } from '../../../src/client/take-step.js';
import type { Provided } from '../../provider/context.js';
import { holdOpen } from '../../provider/lease-registry.js';
import { IS_DEVELOPMENT } from '../development.js';
import { bindWrites } from './bind-writes.js';
import { noteCaret } from './caret.js';
import { catchUp } from './catch-up.js';
import { isEqual } from './is-equal.js';
import { stepFor, type Step } from './step.js';

interface Edit<T> {
  value: T;
  /** As it was when the edit was made. */
  save(): unknown;
}

interface State<T> {
  /** The last edit, for as long as it is shown in place of the live value. */
  edit?: Edit<T>;
  isSaving: boolean;
  error: Error | null;
}

/** The saves that are under way, so that a draft can wait for one that has left the screen. */
const saving = new Map<Draft<unknown>, Promise<void>>();

/** The edits of one value, from the first key press until the live value has caught up. */
export class Draft<T> {
  isErrorRead = false;
  #state: State<T> = { isSaving: false, error: null };
  readonly #listeners = new Set<() => void>();
  #isShown = false;
  #live: T;
  /** What the last render gave its input. */
  #rendered: T | undefined;
  #save: (next: T) => unknown;
  /** The edits given to `save` that the live value has yet to show, oldest first. */
  #awaited: Edit<T>[] = [];
  /** The undo step that the next edit may join. Without one, it starts a step. */
  #step: Step | undefined;

  constructor(
    readonly key: unknown,
    live: T,
    save: (next: T) => unknown,
    private readonly provided: Provided | undefined,
  ) {
    this.#live = live;
    this.#save = save;
  }

  readonly getState = (): State<T> => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  readonly set = (action: SetStateAction<T>): void => {
    const { edit, isSaving } = this.#state;
    const last = edit ? edit.value : this.#live;
    const value = typeof action === 'function' ? (action as (last: T) => T)(last) : action;
    const save = this.#save;
    this.#step = stepFor(this.#step, last, value);
    this.#update({ edit: { value, save: bindWrites(() => save(value), this.#step.name) } });
    if (!isSaving) void this.#saveAll();
  };

  /** Takes what a render was given. It tells no listener, so an insertion effect may call it. */
  commit(live: T, save: (next: T) => unknown): void {
    // `undefined` is a row that is loading, and no save's outcome.
    const isWatching = this.#awaited.length > 0 || this.#step !== undefined;
    if (isWatching && live !== undefined && !isEqual(live, this.#live)) {
      // No save of ours has changed it.
      if (this.#awaited.length === 0) this.#step = undefined;
      // A value that was never saved is taken for the oldest, as the database has normalised it.
      const index = this.#awaited.findIndex(({ value }) => isEqual(value, live));
      this.#awaited.splice(0, Math.max(index, 0) + 1);
    }
    if (live !== undefined || this.#awaited.length === 0) this.#live = live;
    this.#save = save;
  }

  /**
   * For a render that shows `value` to call, since any effect is too late to see the old selection.
   * Gives the effect that keeps the caret in its place.
   */
  keepCaret(value: T): () => void {
    const restore = this.#state.edit ? undefined : noteCaret(this.#rendered, value);
    return () => {
      this.#rendered = value;
      if (restore) queueMicrotask(restore);
    };
  }

  /** Goes back to the live value, if that has all the edits. */
  settle(): void {
    const { edit, isSaving, error } = this.#state;
    if (edit && !isSaving && !error && this.#awaited.length === 0)
      this.#update({ edit: undefined });
  }

  /** A component shows it, until the returned function is called. */
  show(): () => void {
    this.#isShown = true;
    const stop = onStep(this.provided?.client, (taken) => void this.#giveWayTo(taken));
    return () => {
      stop();
      this.#isShown = false;
      this.#step = undefined;
      // No later edit will try again.
      if (this.#state.error) void this.#saveAll();
    };
  }

  /** The live value may pass over the saved edits on its way back, and so never show them. */
  async #giveWayTo(taken: Promise<boolean>): Promise<void> {
    const [{ edit, error }, live] = [this.#state, this.#live];
    const isLast = (): boolean => this.#state.edit === edit && !this.#state.isSaving;
    this.#step = undefined;
    if (!edit || !(await taken)) return;
    // An edit that could not be saved is nowhere else, and goes only if the step changes its value.
    const isUntouched = (): boolean => isEqual(live, this.#live);
    if (error) await catchUp(this.provided, () => isLast() && isUntouched());
    if (!isLast() || (error && isUntouched())) return;
    this.#awaited = [];
    this.#update({ edit: undefined, error: null });
  }

  async #saveAll(): Promise<void> {
    this.#update({ isSaving: true, error: null });
    const release = this.provided && holdOpen(this.provided.client);
    const earlier = this.#predecessors();
    let end!: () => void;
    const saved = new Promise<void>((resolve) => (end = resolve));
    saving.set(this as Draft<unknown>, saved);
    holdSteps(this.provided?.client, saved);
    if (earlier.length > 0) await Promise.all(earlier);
    let edit: Edit<T>;
    let error: Error | null;
    do {
      edit = this.#state.edit!;
      error = await this.#saveOne(edit);
    } while (edit !== this.#state.edit);
    saving.delete(this as Draft<unknown>);
    end();
    release?.();
    this.#update({ isSaving: false, error });
    if (error) return this.#report(error);

    this.settle();
    const isWaiting = (): boolean => this.#state.edit === edit;
    if (isWaiting()) await catchUp(this.provided, isWaiting);
    if (!isWaiting()) return;
    this.#awaited = [];
    this.settle();
  }

  /** A screen that was left may still be saving this value, and its last edit is older than ours. */
  #predecessors(): Promise<void>[] {
    const client = this.provided?.client;
    return [...saving]
      .filter(([other]) => client && other.provided?.client === client && !other.#isShown)
      .filter(([other]) => isEqual(other.key, this.key))
      .map(([, done]) => done);
  }

  async #saveOne(edit: Edit<T>): Promise<Error | null> {
    const before = this.#awaited.at(-1) ?? { value: this.#live };
    if (!isEqual(edit.value, before.value)) this.#awaited.push(edit);
    try {
      await edit.save();
      return null;
    } catch (error) {
      this.#awaited = this.#awaited.filter((other) => other !== edit);
      return (error as Error) || new Error('The save failed, and gave no reason.');
    }
  }

  #report(error: Error): void {
    if (!this.#isShown)
      console.error('useDraft could not save an edit that is no longer on the screen.', error);
    else if (IS_DEVELOPMENT)
      // The render that the failure causes may be the first to look.
      setTimeout(() => {
        if (!this.isErrorRead)
          console.error('useDraft could not save an edit, and nothing reads its `error`.', error);
      });
  }

  #update(changes: Partial<State<T>>): void {
    this.#state = { ...this.#state, ...changes };
    for (const listener of this.#listeners) listener();
  }
}
