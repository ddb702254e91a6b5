import { NO_COMMIT, type Cursor } from './store.js';

export function cursorToText({ seq, number, token }: Cursor): string {
  return `${seq}.${number}.${token}`;
}

/** One that is not ours is of a commit that no store knows, and so leads to a full exchange. */
export function cursorOfText(text: string | null): Cursor {
  if (text === null) return { ...NO_COMMIT, seq: 0 };
  const [, seq = 0, number = 1, token = ''] =
    /^(\d{1,15})\.(\d{1,15})\.([\da-f]{0,64})$/.exec(text) ?? [];
  return { seq: Number(seq), number: Number(number), token };
}
