let hasWarned = false;

export function warnOfBadGcTime(gcTime: unknown): void {
  if (hasWarned || gcTime === undefined || (typeof gcTime === 'number' && gcTime >= 0)) return;
  hasWarned = true;
  console.warn(
    `react-live-sqlite: gcTime must be a number of milliseconds, from 0 to Infinity, not ${String(gcTime)}.`,
  );
}
