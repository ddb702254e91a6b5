// A tab that can show the inspector of its `db`.

import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { DatabaseProvider } from 'react-live-sqlite';
import * as core from 'react-live-sqlite/core';
import { DatabaseInspector, type DatabaseInspectorProps } from 'react-live-sqlite/inspector';

declare global {
  var showInspector: (props: DatabaseInspectorProps) => void;
}

const root = createRoot(document.querySelector('main')!);

globalThis.lib = core;
globalThis.showInspector = (props) =>
  root.render(
    <StrictMode>
      <DatabaseProvider database={db}>
        <DatabaseInspector {...props} />
      </DatabaseProvider>
    </StrictMode>,
  );
