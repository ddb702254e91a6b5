import { useCounts } from './use-counts.js';

export function TodoProgress() {
  const counts = useCounts();
  if (!counts?.All) return null;
  return (
    <div className="todo-progress">
      <span className="muted" role="status">
        {counts.Done} of {counts.All} done
      </span>
      <progress aria-label="Todos done" value={counts.Done} max={counts.All} />
    </div>
  );
}
