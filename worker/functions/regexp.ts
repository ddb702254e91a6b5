import type { Arguments } from '../sqlite/functions.js';

const MAX_KEPT = 16;
const compiled = new Map<string, RegExp>();

/** SQLite turns `text REGEXP pattern` into `regexp(pattern, text)`. */
export function matchesRegExp(args: Arguments): boolean | null {
  if (args.isNull(0) || args.isNull(1)) return null;
  const pattern = args.text(0);
  if (!compiled.has(pattern)) {
    if (compiled.size === MAX_KEPT) compiled.clear();
    compiled.set(pattern, compile(pattern));
  }
  return compiled.get(pattern)!.test(args.text(1));
}

function compile(pattern: string): RegExp {
  const [, flags = '', source = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern)!;
  // Unicode mode knows `\p{L}` and whole emoji, but refuses needless escapes, such as `\-`.
  for (const mode of ['u', '']) {
    try {
      return new RegExp(source, flags + mode);
    } catch {
      // The engine's message would repeat the pattern, which may be a bound value.
    }
  }
  throw new Error('the pattern is not a valid JavaScript regular expression.');
}
