import { highlightCode } from '@lezer/highlight';
import { memo, type ReactElement, type ReactNode } from 'react';
import { dialect, highlighter } from './highlighting.js';

const MAX_LENGTH = 1000;

/** Highlighted SQL to read, run together on as few lines as it needs. */
export const SqlText = memo(function SqlText({ sql }: { sql: string }): ReactElement {
  const text = sql.length > MAX_LENGTH ? `${sql.slice(0, MAX_LENGTH)}…` : sql;
  const parts: ReactNode[] = [];
  const addText = (part: string, className: string): void => {
    parts.push(
      <span key={parts.length} className={className}>
        {part}
      </span>,
    );
  };
  highlightCode(text, dialect.language.parser.parse(text), highlighter, addText, () =>
    parts.push(' '),
  );
  return <code className="sql">{parts}</code>;
});
