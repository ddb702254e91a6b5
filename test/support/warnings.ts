import { onTestFinished, vi } from 'vitest';

/** What `console.warn` is given from now until the test ends. */
export function collectWarnings() {
  const warnings: string[] = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => void warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
