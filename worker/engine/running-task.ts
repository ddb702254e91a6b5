import { abortedError } from '../../src/contract/errors.js';
import type { Progress } from '../../src/contract/protocol.js';
import type { Task } from '../transfer/task.js';
import { nextTask } from './next-task.js';
import type { Job } from './session.js';

/** The import or export that is under way. */
export class RunningTask implements Task {
  isCancelled = false;

  constructor(
    readonly job: Job,
    private readonly onProgress: () => void,
  ) {}

  async report(progress: Progress): Promise<void> {
    if (this.isCancelled) throw abortedError();
    const { session, id } = this.job;
    session.outbox.progress = { id, progress };
    session.flush();
    this.onProgress();
    await nextTask();
    if (this.isCancelled) throw abortedError();
  }
}
