import { useState } from 'react';

export interface Action {
  isRunning: boolean;
  /** Why the last call failed, until the next. */
  error?: Error;
  /** Resolves with whether the call succeeded. */
  run(call: () => Promise<unknown>): Promise<boolean>;
}

/** Unlike a mutation, it stays out of the application's cache, its defaults and its error handlers. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isRunning: false });
  async function run(call: () => Promise<unknown>): Promise<boolean> {
    setState({ isRunning: true });
    try {
      await call();
      setState({ isRunning: false });
      return true;
    } catch (error) {
      setState({ isRunning: false, error: error as Error });
      return false;
    }
  }
  return { ...state, run };
}
