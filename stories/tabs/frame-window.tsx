// No worker runs it: the suffix makes Vite bundle the script apart from Storybook and give its URL.
import script from './frame/main.js?worker&url';

const PAGE = `<!doctype html>
<html lang="en">
  <meta name="color-scheme" content="light dark">
  <title>A page on the shared database</title>
  <body><script type="module" src="${script}"></script></body>
</html>`;

interface Props {
  title: string;
  database: string;
  onClose: () => void;
}

/** Closing removes the frame without telling its page, as abruptly as a tab is closed. */
export function FrameWindow({ title, database, onClose }: Props) {
  return (
    <section className="card frame-window">
      <header>
        <h2>{title}</h2>
        <button aria-label={`Close ${title}`} onClick={onClose}>
          Close
        </button>
      </header>
      <iframe title={title} data-database={database} srcDoc={PAGE} />
    </section>
  );
}
