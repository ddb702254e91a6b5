import type { ComponentType, ReactNode } from 'react';
import type { Todo } from './todos.js';

/** What every contender does, each by the fastest way that its public API offers. */
export interface Store {
  clear(): Promise<unknown>;
  /** In one transaction. */
  insertAll(todos: Todo[]): Promise<unknown>;
  get(id: number): Promise<Todo | undefined>;
  list(limit: number): Promise<Todo[]>;
  rename(id: number, title: string): Promise<unknown>;
  /** Absent where there are no live queries. */
  hooks?: Hooks;
}

export interface Hooks {
  Provider: ComponentType<{ children: ReactNode }>;
  useList(limit: number): readonly Todo[] | undefined;
  useTodo(id: number): Todo | undefined;
}

export interface ContenderModule {
  open(tab: { follows: boolean }): Promise<Store>;
}
