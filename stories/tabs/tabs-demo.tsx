import { useRef, useState } from 'react';
import { FrameWindow } from './frame-window.js';
import './tabs.css';

export function TabsDemo({ database }: { database: string }) {
  const [frames, setFrames] = useState([1, 2, 3]);
  const lastFrame = useRef(frames.length);
  const openButton = useRef<HTMLButtonElement>(null);

  function close(frame: number) {
    setFrames(frames.filter((other) => other !== frame));
    // The focused button is going, and the keyboard would start again from the top.
    openButton.current?.focus({ preventScroll: true });
  }

  return (
    <main className="demo tabs">
      <header>
        <h1>One database, many tabs</h1>
        <p className="muted">
          Each frame is a page of its own, like a browser tab. One leads and runs SQLite, and the
          others follow. Add a row in any of them, then close the leader and watch another take
          over.
        </p>
      </header>
      <button
        className="button"
        ref={openButton}
        onClick={() => setFrames([...frames, ++lastFrame.current])}
      >
        Open a frame
      </button>
      {frames.length === 0 && (
        <p className="card muted">Every frame is closed. Open one: the rows are still stored.</p>
      )}
      <div className="frames">
        {frames.map((frame) => (
          <FrameWindow
            key={frame}
            title={`Frame ${frame}`}
            database={database}
            onClose={() => close(frame)}
          />
        ))}
      </div>
    </main>
  );
}
