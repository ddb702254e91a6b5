import { useEffect, useRef, type RefObject } from 'react';
import type { TableSchema } from '../../hooks/index.js';
import { Editor } from './editor.js';

export interface EditorOptions {
  /** Its first text. */
  draft: string;
  /** Gets its last text. */
  onLeaveDraft(text: string): void;
  autoFocus: boolean;
}

/** Keeps an editor in `parent` for as long as the component is mounted. */
export function useEditor(
  parent: RefObject<HTMLElement | null>,
  options: EditorOptions & { schema: TableSchema[] | undefined; onRun(): void },
): RefObject<Editor | undefined> {
  const editor = useRef<Editor>(undefined);
  const latest = useRef(options);
  useEffect(() => {
    latest.current = options;
  });

  useEffect(() => {
    const { draft, autoFocus, onLeaveDraft } = latest.current;
    const created = new Editor(parent.current!, draft, () => latest.current.onRun());
    editor.current = created;
    if (autoFocus) created.focus();
    return () => {
      onLeaveDraft(created.text);
      created.destroy();
    };
  }, [parent]);

  const { schema } = options;
  useEffect(() => editor.current!.setSchema(schema ?? []), [schema]);
  return editor;
}
