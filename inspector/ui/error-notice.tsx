import type { ReactElement, ReactNode } from 'react';

interface ErrorNoticeProps {
  error: Error & { code?: string };
  /** What can be done about it. */
  children?: ReactNode;
}

export function ErrorNotice({ error, children }: ErrorNoticeProps): ReactElement {
  return (
    <div className="notice bad">
      <p role="alert">
        {error.message} {error.code && <code className="error-code">{error.code}</code>}
      </p>
      {children}
    </div>
  );
}
