import { DatabaseError } from '../../contract/errors.js';

/** Like every error, it must not quote a value: the line and the column lead to it. */
export function invalidLine(line: number, problem: string): DatabaseError {
  return new DatabaseError('INVALID_FILE', `The CSV file was refused at line ${line}: ${problem}`);
}

export function invalidFile(problem: string, details?: { cause: unknown }): DatabaseError {
  return new DatabaseError('INVALID_FILE', `The CSV file was refused: ${problem}`, details);
}
