import { autocompletion, closeCompletion } from '@codemirror/autocomplete';
import {
  defaultKeymap,
  history,
  historyKeymap,
  insertNewlineKeepIndent,
  isolateHistory,
} from '@codemirror/commands';
import { keywordCompletionSource } from '@codemirror/lang-sql';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  placeholder,
  tooltips,
} from '@codemirror/view';
import type { TableSchema } from '../../hooks/index.js';
import { schemaCompletion } from './completion.js';
import { editorTheme } from './editor-theme.js';
import { dialect, highlighter } from './highlighting.js';

/** A part of the editor's text, as it was when it was taken. */
export interface Excerpt {
  text: string;
  /** Underlines a range of `text`, unless the editor has changed since. */
  markError(error: { from: number; to: number; message: string }): void;
}

/** All that the inspector needs of CodeMirror. */
export class Editor {
  readonly #view: EditorView;
  readonly #schema = new Compartment();

  constructor(parent: HTMLElement, text: string, onRun: () => void) {
    const run = (): boolean => (onRun(), true);
    this.#view = new EditorView({
      parent,
      root: parent.getRootNode() as ShadowRoot,
      doc: text,
      extensions: [
        keymap.of(['Ctrl-Enter', 'Meta-Enter'].map((key) => ({ key, run }))),
        this.#schema.of([]),
        sqlEditing(),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** It is one step of undo. */
  replaceText(text: string): void {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: text },
      annotations: isolateHistory.of('full'),
    });
    this.#view.dispatch({ selection: { anchor: this.#view.state.doc.length } });
  }

  /** The selection, or else everything. It clears the way for a run's result. */
  takeExcerpt(): Excerpt {
    const view = this.#view;
    closeCompletion(view);
    view.dispatch(setDiagnostics(view.state, []));
    const { doc, selection } = view.state;
    const { from: start, to: end } = selection.main.empty
      ? { from: 0, to: doc.length }
      : selection.main;
    return {
      text: doc.sliceString(start, end),
      markError({ from, to, message }) {
        if (view.state.doc !== doc) return;
        const range = { from: start + from, to: start + to };
        view.dispatch(setDiagnostics(view.state, [{ ...range, message, severity: 'error' }]), {
          effects: EditorView.scrollIntoView(range.from),
        });
      },
    };
  }

  setSchema(tables: TableSchema[]): void {
    this.#view.dispatch({ effects: this.#schema.reconfigure(schemaCompletion(tables)) });
  }

  focus(): void {
    this.#view.focus();
  }

  destroy(): void {
    this.#view.destroy();
  }
}

// What is typed stays as typed: no bracket closes itself, and Enter takes a completion only once an
// arrow key has chosen one. Tab is left to the browser, so that it moves on.
function sqlEditing(): Extension {
  return [
    keymap.of([{ key: 'Enter', run: insertNewlineKeepIndent }, ...defaultKeymap, ...historyKeymap]),
    autocompletion({ selectOnOpen: false, icons: false }),
    dialect.language,
    dialect.language.data.of({ autocomplete: keywordCompletionSource(dialect, true) }),
    syntaxHighlighting(highlighter),
    bracketMatching(),
    history(),
    lineNumbers(),
    highlightActiveLineGutter(),
    placeholder('Write SQL here'),
    clearErrorOnEdit(),
    typeOverSelection(),
    // The panel would cut off what reaches past it.
    tooltips({ tooltipSpace: ({ dom }) => dom.closest('.panel')!.getBoundingClientRect() }),
    editorTheme,
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ 'aria-label': 'SQL editor', tabindex: '0' }),
  ];
}

function clearErrorOnEdit(): Extension {
  return EditorState.transactionExtender.of(({ docChanged, startState }) =>
    docChanged ? setDiagnostics(startState, []) : null,
  );
}

/** Chromium would carry the old text's colour over in an inline style, which a strict policy reports. */
function typeOverSelection(): Extension {
  return EditorView.domEventHandlers({
    beforeinput({ inputType, data }, view) {
      if (inputType !== 'insertText' || !data || view.state.selection.main.empty) return false;
      view.dispatch(view.state.replaceSelection(data), {
        userEvent: 'input.type',
        scrollIntoView: true,
      });
      return true;
    },
  });
}
