import { memo, useRef, useState } from 'react';
import { useMutation } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import type { Todo } from './schema.js';
import { TitleEditor } from './title-editor.js';

const PENCIL = 'M4 16l.8-3.6 8.4-8.4a2 2 0 0 1 2.8 2.8l-8.4 8.4z';
const CROSS = 'M5 5l10 10M15 5L5 15';

/** An unchanged row keeps its identity, so `memo` renders only the todo that was written. */
export const TodoItem = memo(function TodoItem({ todo }: { todo: Todo }) {
  const { id, title, done } = todo;
  const [isEditing, setEditing] = useState(false);
  const editButton = useRef<HTMLButtonElement>(null);
  const toggle = useMutation('UPDATE todos SET done = NOT done WHERE id = ?');
  const rename = useMutation('UPDATE todos SET title = :title WHERE id = :id');
  const remove = useMutation('DELETE FROM todos WHERE id = ?');

  function finishEditing(edited: string) {
    setEditing(false);
    if (edited && edited !== title) rename.mutate({ id, title: edited });
  }

  return (
    <li className="todo">
      <div className="todo-row">
        <input
          type="checkbox"
          aria-label={title}
          checked={done === 1}
          onChange={() => toggle.mutate([id])}
        />
        {isEditing ? (
          <TitleEditor title={title} onFinish={finishEditing} returnFocusTo={editButton} />
        ) : (
          <span className="todo-title" onDoubleClick={() => setEditing(true)}>
            {title}
          </span>
        )}
        <button ref={editButton} aria-label={`Edit ${title}`} onClick={() => setEditing(true)}>
          <Icon path={PENCIL} />
        </button>
        <button aria-label={`Delete ${title}`} onClick={() => remove.mutate([id])}>
          <Icon path={CROSS} />
        </button>
      </div>
      <ErrorMessage error={toggle.error ?? rename.error ?? remove.error} />
    </li>
  );
});

function Icon({ path }: { path: string }) {
  return (
    <svg viewBox="0 0 20 20" aria-hidden>
      <path d={path} />
    </svg>
  );
}
