import type { KeyboardEvent, ReactElement } from 'react';

interface TabsProps<Name extends string> {
  names: readonly Name[];
  selected: Name;
  onSelect: (name: NoInfer<Name>) => void;
  /** Of the element that shows the selected view. */
  panelId: string;
}

export function Tabs<Name extends string>({
  names,
  selected,
  onSelect,
  panelId,
}: TabsProps<Name>): ReactElement {
  function onKeyDown(event: KeyboardEvent): void {
    const at = names.indexOf(selected);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + names.length) % names.length;
    onSelect(names[index]!);
    (event.currentTarget.children[index] as HTMLElement).focus();
  }

  return (
    <div role="tablist" aria-label="Views" className="tabs" onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={name === selected}
          aria-controls={panelId}
          tabIndex={name === selected ? 0 : -1}
          onClick={() => onSelect(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
