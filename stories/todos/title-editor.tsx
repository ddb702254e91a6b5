import type { KeyboardEvent, RefObject } from 'react';

interface Props {
  title: string;
  onFinish: (title: string) => void;
  returnFocusTo: RefObject<HTMLElement | null>;
}

/** Every way out is a blur, so the edit is finished exactly once. */
export function TitleEditor({ title, onFinish, returnFocusTo }: Props) {
  function handleKey(event: KeyboardEvent<HTMLInputElement>) {
    if (event.nativeEvent.isComposing || !['Enter', 'Escape'].includes(event.key)) return;
    // Otherwise the same Enter would go on to press the button that takes the focus.
    event.preventDefault();
    if (event.key === 'Escape') event.currentTarget.value = title;
    returnFocusTo.current?.focus();
  }

  return (
    <input
      className="todo-title"
      aria-label="Title"
      autoFocus
      defaultValue={title}
      onFocus={(event) => event.target.select()}
      onKeyDown={handleKey}
      onBlur={(event) => onFinish(event.target.value.trim())}
    />
  );
}
