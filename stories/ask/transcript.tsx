import { Fragment } from 'react';
import type { Exchange } from './use-answer.js';

export function Transcript({ exchanges }: { exchanges: Exchange[] }) {
  return (
    <section className="card" aria-label="Transcript">
      <header>
        <h2>What was sent, and what came back</h2>
      </header>
      <Message title="Sent: the instructions and the schema" text={exchanges[0]!.system} />
      {exchanges.map(({ prompt, reply }, tries) => (
        <Fragment key={tries}>
          <Message title={`Sent: ${tries ? 'what was wrong' : 'the question'}`} text={prompt} />
          <Message title={`Scripted reply${tries ? ', second try' : ''}`} text={reply} />
        </Fragment>
      ))}
    </section>
  );
}

function Message({ title, text }: { title: string; text: string }) {
  return (
    <details>
      <summary>{title}</summary>
      <pre>
        <code>{text}</code>
      </pre>
    </details>
  );
}
