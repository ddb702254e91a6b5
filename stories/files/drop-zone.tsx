import { useState } from 'react';
import { sampleFile } from './sample-file.js';

export function DropZone({ onFile }: { onFile: (file: File) => void }) {
  const [isOver, setIsOver] = useState(false);
  const take = (files: FileList | null) => files?.[0] && onFile(files[0]);
  return (
    <div
      className={isOver ? 'drop-zone over' : 'drop-zone'}
      onDragOver={(event) => (event.preventDefault(), setIsOver(true))}
      onDragLeave={() => setIsOver(false)}
      onDrop={(event) => (event.preventDefault(), take(event.dataTransfer.files))}
    >
      <p>Drop a SQLite file, a SQL dump or a CSV file here</p>
      <div className="controls">
        <label className="button">
          Choose a file
          <input type="file" onChange={({ target }) => take(target.files)} />
        </label>
        <button className="button soft" onClick={() => onFile(sampleFile())}>
          Try a sample
        </button>
      </div>
    </div>
  );
}
