import type { ReactElement, ReactNode } from 'react';

/** Fills a place that has nothing to show, and says what would appear there. */
export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactElement {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
