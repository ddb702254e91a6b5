// Questions in plain language, answered with SQL by the application's own model.

export { ask, type AskOptions } from './ask.js';
export type { Generate } from './generate.js';
export type { AskResult } from './read-reply.js';
