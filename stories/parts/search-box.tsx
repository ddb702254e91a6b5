interface Props {
  label: string;
  examples: string[];
  typed: string;
  onChange: (typed: string) => void;
}

/** A search field, with examples that fill it. */
export function SearchBox({ label, examples, typed, onChange }: Props) {
  return (
    <>
      <input
        type="search"
        className="search-field"
        aria-label={label}
        placeholder={label}
        spellCheck={false}
        value={typed}
        onChange={(event) => onChange(event.target.value)}
      />
      <div className="choices" role="group" aria-label="Examples">
        <span className="muted">Try</span>
        {examples.map((example) => (
          <button key={example} aria-pressed={example === typed} onClick={() => onChange(example)}>
            {example}
          </button>
        ))}
      </div>
    </>
  );
}
