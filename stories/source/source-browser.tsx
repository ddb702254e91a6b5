import { useState } from 'react';
import { Code } from './code.js';
import { sourceFilesOf } from './source-files.js';

export default function SourceBrowser({ title }: { title: string }) {
  const [files] = useState(() => sourceFilesOf(title));
  const [shown, setShown] = useState(files[0]);
  if (!shown) return <p className="alert">No story file has the title “{title}”.</p>;
  return (
    <div className="source-browser">
      <nav aria-label="Files">
        {files.map((file) => (
          <button key={file.path} aria-current={file === shown} onClick={() => setShown(file)}>
            {file.path.split('/').at(-1)}
          </button>
        ))}
      </nav>
      <section key={shown.path} aria-label={shown.path} tabIndex={0}>
        <p className="muted">stories/{shown.path}</p>
        <Code text={shown.text} language={shown.path.endsWith('.css') ? 'css' : 'tsx'} />
      </section>
    </div>
  );
}
