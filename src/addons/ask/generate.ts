import { classOf } from '../../addon-api.js';
import { DatabaseError, messageOf } from '../../contract/errors.js';

export interface GenerateRequest {
  /** The instructions and the schema. The same text for as long as the schema is the same. */
  system: string;
  /** The question. In a second try, also the first reply and what was wrong with it. */
  prompt: string;
  signal: AbortSignal;
}

/** Calls the application's own model, and resolves with the text of its reply. */
export type Generate = (request: GenerateRequest) => Promise<string>;

/** These failures are not the model's, so it gets no chance to mend them. */
export async function replyTo(generate: Generate, request: GenerateRequest): Promise<string> {
  let reply: unknown;
  try {
    reply = await generate(request);
  } catch (cause) {
    throw new DatabaseError('ASK_FAILED', `The model could not be asked: ${messageOf(cause)}`, {
      cause,
    });
  }
  if (typeof reply === 'string') return reply;
  throw new DatabaseError(
    'ASK_FAILED',
    `generate must resolve with the text of the model's reply, not ${classOf(reply)}. ` +
      'Return a string, such as result.text or response.text().',
  );
}
