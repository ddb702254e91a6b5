import { QueryClient } from '@tanstack/react-query';
import { ReactQueryDevtoolsPanel } from '@tanstack/react-query-devtools/production';
import { fireEvent, screen } from '@testing-library/react';
import { useQuery } from 'react-live-sqlite';
import { test } from 'vitest';
import { expectText, migrations, renderInApp, textOf } from '../hooks/rendering.js';
import { openMemory } from '../support/targets.js';

test("after each action of TanStack's devtools, a query is right and live", async () => {
  const db = await openMemory({ migrations });
  const List = () => (
    <output>
      {textOf(useQuery("SELECT *, 1 << 62 AS big, x'00' FROM todos WHERE id = ?", [1n]))}
    </output>
  );
  renderInApp(
    new QueryClient(),
    db,
    <>
      <List />
      <ReactQueryDevtoolsPanel />
    </>,
  );
  const list = document.querySelector('output')!;
  const press = async (name: RegExp) =>
    fireEvent.click(await screen.findByRole('button', { name }));
  await expectText(list, 'a');
  await press(/^Query key/);

  let title = 'a';
  for (const names of [
    [/^Refetch/],
    [/^Invalidate/],
    [/^Reset/],
    [/^Trigger Loading/, /^Restore Loading/],
    [/^Trigger Error/, /^Restore Error/],
    [/^Remove$/],
  ]) {
    for (const name of names) await press(name);
    await expectText(list, title);
    await db.execute('UPDATE todos SET title = ?', [(title += '.')]);
    await expectText(list, title);
  }
});
