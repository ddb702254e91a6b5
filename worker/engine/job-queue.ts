import type { Job } from './session.js';

/** First in, first out. `Array.shift` would take quadratic time under a burst. */
export class JobQueue {
  /** The next job is the last. */
  #front: Job[] = [];
  #back: Job[] = [];

  push(job: Job): void {
    this.#back.push(job);
  }

  peek(): Job | undefined {
    if (this.#front.length === 0 && this.#back.length > 0) {
      [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    }
    return this.#front.at(-1);
  }

  take(): Job | undefined {
    this.peek();
    return this.#front.pop();
  }

  /** Returns jobs to the front, to be taken again in the same order. */
  putBack(jobs: readonly Job[]): void {
    for (const job of jobs.toReversed()) this.#front.push(job);
  }

  /** Removes the jobs that match, and returns them. */
  remove(matches: (job: Job) => boolean): Job[] {
    const all = [...this.#front.reverse(), ...this.#back];
    this.#front = [];
    this.#back = all.filter((job) => !matches(job));
    return all.filter(matches);
  }
}
