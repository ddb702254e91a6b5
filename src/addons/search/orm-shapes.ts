// Drizzle and Kysely know their expressions by shape, so these need neither to be installed.

/** Drizzle knows a class by this static, so that two copies of it can work together. */
export const DRIZZLE_KIND: unique symbol = /* @__PURE__ */ Symbol.for('drizzle:entityKind');

/** SQL text among the values of a Drizzle expression. */
export class DrizzleText {
  static get [DRIZZLE_KIND](): string {
    return 'StringChunk';
  }

  constructor(readonly value: string[]) {}
}

export interface KyselyRaw {
  readonly kind: 'RawNode';
  readonly sqlFragments: readonly string[];
  readonly parameters: readonly { readonly kind: 'ValueNode'; readonly value: unknown }[];
}

export interface KyselyAlias {
  readonly kind: 'AliasNode';
  readonly node: KyselyRaw;
  readonly alias: { readonly kind: 'IdentifierNode'; readonly name: string };
}

export interface KyselyExpression {
  readonly expressionType: string | undefined;
  toOperationNode(): KyselyRaw;
}

export interface KyselyAliased<Alias extends string> {
  readonly expression: KyselyExpression;
  readonly alias: Alias;
  toOperationNode(): KyselyAlias;
}
