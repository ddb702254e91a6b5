import type { ReactNode } from 'react';
import './demo.css';

/** The page around one hook's example. */
export function Demo(props: { title: string; about: string; children: ReactNode }) {
  return (
    <main className="demo hook-demo">
      <header>
        <h1>{props.title}</h1>
        <p className="muted">{props.about}</p>
      </header>
      {props.children}
    </main>
  );
}
