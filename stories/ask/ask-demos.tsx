import { useState } from 'react';
import { DatabaseInspector, type DatabaseInspectorProps } from 'react-live-sqlite/inspector';
import { ErrorMessage } from '../parts/error-message.js';
import { Answer } from './answer.js';
import { QUESTIONS, scriptedModel } from './scripted-model.js';
import { Transcript } from './transcript.js';
import { useAnswer } from './use-answer.js';
import './ask.css';

const SCRIPTED = 'The replies here are scripted, and no model’s answers were measured.';

export function AskDemo() {
  const [question, setQuestion] = useState(QUESTIONS[0]!);
  const { answer, error, exchanges } = useAnswer(question) ?? {};
  return (
    <main className="demo ask-demo">
      <header>
        <h1>Ask in plain language</h1>
        <p className="muted">
          Your own model sees the schema, never a row, and SQLite checks that its query only reads.
          Below, one answer is right at once, one is mended, and one is refused. {SCRIPTED}
        </p>
      </header>
      <div className="choices" role="group" aria-label="Questions">
        {QUESTIONS.map((text) => (
          <button key={text} aria-pressed={text === question} onClick={() => setQuestion(text)}>
            {text}
          </button>
        ))}
      </div>
      {answer && <Answer {...answer} />}
      <ErrorMessage error={error ?? null} />
      {exchanges?.[0] && <Transcript exchanges={exchanges} />}
    </main>
  );
}

export function AskInInspector({ theme }: Pick<DatabaseInspectorProps, 'theme'>) {
  return (
    <main className="demo ask-inspector">
      <header>
        <h1>Ask in the inspector</h1>
        <p className="muted">
          With <code>generate</code>, the inspector has an Ask box. Type “{QUESTIONS[0]}” or “
          {QUESTIONS[1]}” {SCRIPTED}
        </p>
      </header>
      <DatabaseInspector generate={scriptedModel} theme={theme} />
    </main>
  );
}
