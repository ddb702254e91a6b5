import { useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import type { Generate } from '../../src/addons/ask/index.js';
import { Button } from '../ui/button.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { useAsk } from './use-ask.js';

interface AskBoxProps {
  generate: Generate;
  onSql(sql: string): void;
}

/** Takes a question, and hands over the model's query without running it. */
export function AskBox({ generate, onSql }: AskBoxProps): ReactElement {
  const [question, setQuestion] = useState('');
  const { asking, start, clear } = useAsk(generate, onSql);
  const field = useRef<HTMLInputElement>(null);

  function submit(): void {
    if (question.trim()) void start(question.trim());
  }

  // It is no form, whose submission would bubble to a form of the application's around the inspector.
  function submitOnEnter({ key, nativeEvent }: KeyboardEvent): void {
    if (key === 'Enter' && !nativeEvent.isComposing) submit();
  }

  function dismiss(): void {
    clear();
    field.current!.focus();
  }

  const dismissal = <Button label="Dismiss" icon="close" iconOnly="always" onClick={dismiss} />;
  return (
    <div className="ask">
      <div className="bar">
        <input
          ref={field}
          aria-label="Ask a question"
          placeholder="Ask a question about your data"
          autoComplete="off"
          value={question}
          onChange={({ target }) => setQuestion(target.value)}
          onKeyDown={submitOnEnter}
        />
        <Button label="Ask" tone="plain" disabled={!question.trim()} onClick={submit} />
      </div>
      <div role="status">
        {asking.state === 'waiting' && (
          <div className="notice">
            <p>Asking the model…</p>
            <Button label="Cancel" icon="stop" onClick={dismiss} />
          </div>
        )}
        {asking.state === 'answered' && (
          <div className="notice">
            <p tabIndex={0}>
              <strong>Check the query, then run it.</strong> {asking.explanation}
            </p>
            {dismissal}
          </div>
        )}
      </div>
      {asking.state === 'failed' && <ErrorNotice error={asking.error}>{dismissal}</ErrorNotice>}
    </div>
  );
}
