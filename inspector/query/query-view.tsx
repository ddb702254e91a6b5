import { useRef, useState, type ReactElement } from 'react';
import { flushSync } from 'react-dom';
import type { TableSchema } from '../../hooks/index.js';
import type { Generate } from '../../src/addons/ask/index.js';
import { AskBox } from '../ask/ask-box.js';
import { useEditor, type EditorOptions } from '../editor/use-editor.js';
import type { FileJobs } from '../files/use-file-jobs.js';
import { explainSql } from '../run/explain-sql.js';
import { runSql } from '../run/run-sql.js';
import { StatementError } from '../run/statement-error.js';
import { useRunner, type Task } from '../run/use-runner.js';
import { SchemaTree } from '../schema/schema-tree.js';
import { quoted } from '../sql/own-sql.js';
import { Button } from '../ui/button.js';
import { HistoryDialog } from './history-dialog.js';
import { loadHistory, saveHistory, withEntry } from './history.js';
import { Output, RUN_SHORTCUT } from './output.js';

interface QueryViewProps {
  isShown: boolean;
  schema: TableSchema[] | undefined;
  files: FileJobs;
  generate: Generate | undefined;
  editor: EditorOptions;
}

/** The schema, the editor, and what the editor's last run gave. */
export function QueryView({ isShown, schema, files, ...props }: QueryViewProps): ReactElement {
  const { run, start, cancel, clear } = useRunner();
  const [history, setHistory] = useState(loadHistory);
  const [isHistoryOpen, setHistoryOpen] = useState(false);
  // It matters only in a narrow panel, where the schema takes the result's place.
  const [isSchemaOpen, setSchemaOpen] = useState(false);
  const editorBox = useRef<HTMLDivElement>(null);
  const editor = useEditor(editorBox, { ...props.editor, schema, onRun: () => perform(runSql) });

  function changeHistory(entries: string[]): void {
    setHistory(entries);
    saveHistory(entries);
  }

  async function perform(task: Task): Promise<void> {
    const { text, markError } = editor.current!.takeExcerpt();
    changeHistory(withEntry(history, text));
    setSchemaOpen(false);
    const ended = await start(task, text);
    if (ended?.state === 'failed' && ended.error instanceof StatementError) markError(ended.error);
  }

  function browse(table: string): void {
    editor.current!.replaceText(`SELECT * FROM ${quoted(table)}`);
    void perform(runSql);
  }

  function recall(sql: string): void {
    // The dialog gives the focus back as it closes, and so must close first.
    flushSync(() => {
      setHistoryOpen(false);
      setSchemaOpen(false);
    });
    editor.current!.replaceText(sql);
    editor.current!.focus();
  }

  function propose(sql: string): void {
    editor.current!.replaceText(sql);
    // The last query's rows would pass for the answer.
    clear();
  }

  function stop(): void {
    cancel();
    editor.current!.focus();
  }

  return (
    <div className="query-view" data-schema-open={isSchemaOpen} hidden={!isShown}>
      <SchemaTree schema={schema} onBrowse={browse} />
      {props.generate && <AskBox generate={props.generate} onSql={propose} />}
      <div className="editor" ref={editorBox} />
      <div className="bar toolbar">
        <Button
          label="Run"
          icon="play"
          tone="primary"
          title={`Run all, or the selection (${RUN_SHORTCUT})`}
          onClick={() => perform(runSql)}
        />
        {run.state === 'running' && (
          <Button label="Cancel" icon="stop" className="late" onClick={stop} />
        )}
        <span className="spacer" />
        <Button
          label="Explain"
          icon="plan"
          title="Show the query plan"
          onClick={() => perform(explainSql)}
        />
        <Button
          label="History"
          icon="history"
          iconOnly="narrow"
          onClick={() => setHistoryOpen(true)}
        />
        <Button
          label="Tables"
          icon="table"
          className="schema-toggle"
          aria-expanded={isSchemaOpen}
          onClick={() => setSchemaOpen(!isSchemaOpen)}
        />
      </div>
      <div className="output">
        <Output run={run} schema={schema} files={files} />
      </div>
      {isHistoryOpen && (
        <HistoryDialog
          entries={history}
          onPick={recall}
          onClear={() => {
            changeHistory([]);
            setHistoryOpen(false);
          }}
          onClose={() => setHistoryOpen(false)}
        />
      )}
    </div>
  );
}
