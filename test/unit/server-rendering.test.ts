import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { DatabaseProvider, useQueryOne } from 'react-live-sqlite';
import { expect, test } from 'vitest';

test("one request's data never reaches the next", () => {
  const User = ({ name }: { name: string }) =>
    useQueryOne<{ name: string }>('SELECT name FROM user', [], { initialData: { name } }).data
      ?.name;
  const page = (name: string) =>
    renderToString(createElement(DatabaseProvider, { name: 'app' }, createElement(User, { name })));
  expect([page('alice'), page('bob')]).toEqual(['alice', 'bob']);
});
