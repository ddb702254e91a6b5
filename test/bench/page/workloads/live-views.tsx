import { createContext, memo, useContext, useLayoutEffect } from 'react';
import type { Hooks } from '../store.js';

/** Hears of each title as React commits it. */
export const CommitContext = createContext<(id: number, title: string) => void>(() => {});

// Plain values as props: the memo then holds for contenders whose unchanged rows are new objects.
const Row = memo(function Row({ id, title }: { id: number; title: string }) {
  const onCommit = useContext(CommitContext);
  useLayoutEffect(() => onCommit(id, title), [onCommit, id, title]);
  return <li>{title}</li>;
});

export interface ViewProps {
  hooks: Hooks;
  ids: number[];
}

/** One query for all the rows. The ids must count from 1. */
export function List({ hooks, ids }: ViewProps) {
  return hooks.useList(ids.length)?.map(({ id, title }) => <Row key={id} id={id} title={title} />);
}

/** One query for each row. */
export function Lookups({ hooks, ids }: ViewProps) {
  return ids.map((id) => <Lookup key={id} hooks={hooks} id={id} />);
}

function Lookup({ hooks, id }: { hooks: Hooks; id: number }) {
  const todo = hooks.useTodo(id);
  return todo && <Row id={todo.id} title={todo.title} />;
}
