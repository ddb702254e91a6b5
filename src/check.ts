import { DatabaseError } from './contract/errors.js';

/** Refuses a call that was made wrongly. */
export function check(isValid: boolean, message: string): asserts isValid {
  if (!isValid) throw new DatabaseError('INVALID_ARGUMENT', message);
}

export function checkLimit(value: unknown, name: string): void {
  check(typeof value === 'number' && value > 0, `${name} must be a number above 0, or Infinity.`);
}
