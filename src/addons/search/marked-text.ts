import { SqlFragment, type DrizzleType } from '../../addon-api.js';
import {
  DRIZZLE_KIND,
  DrizzleText,
  type KyselyAlias,
  type KyselyAliased,
  type KyselyExpression,
  type KyselyRaw,
} from './orm-shapes.js';

/** SQL for text with its matches marked: a fragment, and an expression of Drizzle and of Kysely. */
export type MarkedText = SqlFragment &
  KyselyExpression & {
    /** Names the column, for an ORM's `select`. */
    as<Alias extends string>(alias: Alias): KyselyAliased<Alias> & DrizzleType<'aliasedText'>;
  } & DrizzleType<'text'>;

/** A call of one of FTS5's functions, whose first argument is the index. */
export function markedText(
  name: string,
  index: SqlFragment,
  values: (string | number)[],
): MarkedText {
  const texts = [`${name}(${index.sql}, `, ...values.slice(1).map(() => ', '), ')'];
  return new Expression(texts, values) as unknown as MarkedText;
}

/** Drizzle changes an expression in place, so each `highlight` and `snippet` makes a new one. */
class Expression extends SqlFragment {
  static get [DRIZZLE_KIND](): string {
    return 'SQL';
  }

  readonly #texts: string[];
  readonly queryChunks: unknown[];
  readonly usedTables = [];
  decoder: object = { mapFromDriverValue: (value: unknown) => value };

  constructor(texts: string[], values: (string | number)[]) {
    super(texts.join('?'), values);
    this.#texts = texts;
    this.queryChunks = texts.flatMap((text, at) => [
      new DrizzleText([text]),
      ...values.slice(at, at + 1),
    ]);
  }

  getSQL(): this {
    return this;
  }

  mapWith(decoder: object): this {
    this.decoder = typeof decoder === 'function' ? { mapFromDriverValue: decoder } : decoder;
    return this;
  }

  if(condition: unknown): this | undefined {
    return condition ? this : undefined;
  }

  /** Kysely looks for the name, and never reads the value. */
  readonly expressionType = undefined;

  toOperationNode(): KyselyRaw {
    const parameters = this.params.map((value) => ({ kind: 'ValueNode', value }) as const);
    return { kind: 'RawNode', sqlFragments: this.#texts, parameters };
  }

  as(alias: string): Aliased {
    return new Aliased(this, alias);
  }
}

/** It has each part under Kysely's name and under Drizzle's. */
class Aliased {
  static get [DRIZZLE_KIND](): string {
    return 'SQL.Aliased';
  }

  readonly sql: Expression;
  readonly fieldAlias: string;

  constructor(
    readonly expression: Expression,
    readonly alias: string,
  ) {
    this.sql = expression;
    this.fieldAlias = alias;
  }

  getSQL(): Expression {
    return this.expression;
  }

  clone(): Aliased {
    return new Aliased(this.expression, this.alias);
  }

  toOperationNode(): KyselyAlias {
    const alias = { kind: 'IdentifierNode', name: this.alias } as const;
    return { kind: 'AliasNode', node: this.expression.toOperationNode(), alias };
  }
}
