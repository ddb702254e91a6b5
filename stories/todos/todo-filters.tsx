import { useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { useCounts } from './use-counts.js';

const FILTERS = ['All', 'Active', 'Done'] as const;

export type Filter = (typeof FILTERS)[number];

export function TodoFilters(props: { filter: Filter; onChange: (filter: Filter) => void }) {
  const counts = useCounts();
  const clear = useMutation('DELETE FROM todos WHERE done');
  return (
    <>
      <div className="todo-toolbar">
        <div className="todo-filters" role="group" aria-label="Show">
          {FILTERS.map((filter) => (
            <button
              key={filter}
              aria-pressed={filter === props.filter}
              onClick={() => props.onChange(filter)}
            >
              {filter} <span>{counts?.[filter]}</span>
            </button>
          ))}
        </div>
        <button className="todo-clear" disabled={!counts?.Done} onClick={() => clear.mutate([])}>
          Clear done
        </button>
      </div>
      <ErrorMessage error={clear.error} />
    </>
  );
}
