import { isHeld } from './lock-manager.js';

const TICK_MS = 500;
/** Long enough for a leader that is only reloading to come back. */
const GRACE_TICKS = 10;

/** For a client that cannot lead: tells, again and again, that nobody else does either. */
export class Vacancy {
  #timer: ReturnType<typeof setInterval> | undefined;
  readonly #leaderLock: string;
  readonly #onVacant: () => void;

  constructor(leaderLock: string, onVacant: () => void) {
    this.#leaderLock = leaderLock;
    this.#onVacant = onVacant;
  }

  watch(): void {
    if (this.#timer !== undefined) return;
    let ticks = 0;
    const timer = (this.#timer = setInterval(async () => {
      if (++ticks < GRACE_TICKS || !(await this.isVacant())) return;
      if (this.#timer === timer) this.#onVacant();
    }, TICK_MS));
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  async isVacant(): Promise<boolean> {
    return !(await isHeld(this.#leaderLock).catch(() => false));
  }
}
