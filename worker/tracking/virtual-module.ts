/** What a virtual table's module does with other tables. */
export interface VirtualModule {
  /** In lower case. */
  name: string | undefined;
  /** It keeps its data in tables with its own name, `_` and one of these. */
  shadowSuffixes: string[];
  /** It reads no table but those. */
  isSelfContained: boolean;
}

const QUOTED_OR_COMMENT = /"[^"]*"|'[^']*'|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\//.source;
const UP_TO_MODULE = new RegExp(
  `^(?:${QUOTED_OR_COMMENT}|[^"'\`[(])*?\\bUSING(?:\\s|--.*|/\\*[^]*?\\*/)*["'\`[]?(\\w+)`,
  'i',
);
/** FTS5 accepts any prefix of the word. An empty name means that it keeps no content. */
const EXTERNAL_CONTENT = /\bc(o(n(t(e(nt?)?)?)?)?)?\s*=(?!\s*(''|"")\s*[,)])/i;

/** Reads the module from `CREATE VIRTUAL TABLE`. */
export function moduleOf(sql: string): VirtualModule {
  const name = UP_TO_MODULE.exec(sql)?.[1]?.toLowerCase();
  if (name === 'rtree' || name === 'rtree_i32')
    return { name, shadowSuffixes: ['node', 'parent', 'rowid'], isSelfContained: true };
  if (name !== 'fts5') return { name, shadowSuffixes: [], isSelfContained: false };
  return {
    name,
    shadowSuffixes: ['data', 'idx', 'content', 'docsize', 'config'],
    isSelfContained: !EXTERNAL_CONTENT.test(sql),
  };
}
