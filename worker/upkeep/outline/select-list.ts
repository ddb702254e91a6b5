import { refOf, refSql, type Source } from './sources.js';
import { spellingOf, sqlOf, tokenize, type Tokens } from './tokens.js';

/** The result columns of a statement of ours. Each expression that is asked for is in it once. */
export class SelectList {
  readonly expressions: Tokens[] = [];
  readonly #positions = new Map<string, number>();

  /** Those that it starts with keep their places, even if they repeat. */
  constructor(
    private readonly sources: Source[],
    first: Tokens[] = [],
  ) {
    for (const expression of first) {
      this.#positions.set(this.keyOf(expression), this.expressions.push(expression) - 1);
    }
  }

  positionOf(wanted: Tokens | string): number {
    const expression = typeof wanted === 'string' ? tokenize(wanted) : wanted;
    const key = this.keyOf(expression);
    if (!this.#positions.has(key)) this.#positions.set(key, this.expressions.push(expression) - 1);
    return this.#positions.get(key)!;
  }

  /** The same for two expressions that are certainly the same. */
  keyOf(expression: Tokens): string {
    const ref = refOf(expression, this.sources);
    return ref ? refSql(ref) : spellingOf(expression);
  }

  sqlFrom(position: number): string[] {
    return this.expressions.slice(position).map(sqlOf);
  }
}
