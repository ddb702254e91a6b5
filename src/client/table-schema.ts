/** A table or view of the stored database. */
export interface TableSchema {
  name: string;
  type: 'table' | 'view' | 'virtual';
  /** The statement that makes it. */
  sql: string;
  /** None for a view that no longer compiles. */
  columns: ColumnSchema[];
  /** Its columns, in the key's order. None where the key is the rowid alone. */
  primaryKey: string[];
  foreignKeys: ForeignKeySchema[];
  /** Those that constraints make are among them. */
  indexes: IndexSchema[];
}

export interface ColumnSchema {
  name: string;
  /** As declared, which may be not at all. */
  type: string;
  isNotNull: boolean;
  /** As SQL. */
  default: string | null;
  isGenerated: boolean;
}

export interface ForeignKeySchema {
  columns: string[];
  parent: string;
  /** None when it refers to the parent's primary key without naming it. */
  parentColumns: string[];
  onDelete: string;
  onUpdate: string;
}

export interface IndexSchema {
  name: string;
  /** Null stands for an expression. */
  columns: (string | null)[];
  isUnique: boolean;
  isPartial: boolean;
}
