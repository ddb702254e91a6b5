import { useEffect, useState } from 'react';
import { useDatabase } from 'react-live-sqlite';
import { ask, type AskResult, type Generate } from 'react-live-sqlite/ask';
import { scriptedModel } from './scripted-model.js';

export interface Exchange {
  system: string;
  prompt: string;
  reply: string;
}

interface Outcome {
  question: string;
  exchanges: Exchange[];
  answer?: AskResult;
  error?: Error;
}

/** What came of a question, with all that the model was sent and said. Undefined while it waits. */
export function useAnswer(question: string) {
  const db = useDatabase();
  const [outcome, setOutcome] = useState<Outcome>();
  useEffect(() => {
    const control = new AbortController();
    const exchanges: Exchange[] = [];
    const generate: Generate = async (request) => {
      const reply = await scriptedModel(request);
      exchanges.push({ ...request, reply });
      return reply;
    };
    ask(db, question, { generate, signal: control.signal }).then(
      (answer) => setOutcome({ question, exchanges, answer }),
      (error: Error) => control.signal.aborted || setOutcome({ question, exchanges, error }),
    );
    return () => control.abort();
  }, [db, question]);
  return outcome?.question === question ? outcome : undefined;
}
