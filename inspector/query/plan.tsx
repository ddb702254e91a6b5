import type { ReactElement } from 'react';
import type { PlanStep } from '../run/outcome.js';
import { Empty } from '../ui/empty.js';

/** A constant row, a subquery's own rows and a virtual table's index are scanned at no such cost. */
const FULL_SCAN = /^SCAN (?!.*(CONSTANT ROW|VALUES CLAUSE|\(subquery-|VIRTUAL TABLE))/;

export function Plan({ steps }: { steps: PlanStep[] }): ReactElement {
  if (steps.length === 0) return <Empty title="No plan">This statement looks up no rows.</Empty>;
  return (
    <div role="group" aria-label="Query plan" tabIndex={0} className="plan scroller">
      <p className="caption">Query plan</p>
      <Steps steps={steps} />
    </div>
  );
}

function Steps({ steps }: { steps: PlanStep[] }): ReactElement {
  return (
    <ul>
      {steps.map(({ detail, steps: inner }, index) => (
        <li key={index}>
          <code>{detail}</code>
          {FULL_SCAN.test(detail) && <span className="badge warn">full scan</span>}
          {inner.length > 0 && <Steps steps={inner} />}
        </li>
      ))}
    </ul>
  );
}
