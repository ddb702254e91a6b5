import { useState, type FormEvent } from 'react';
import { useDraft, useMutation, useQuery } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import type { Item } from './schema.js';

/** What is on the list already is wanted once more, or again if it was bought. */
const ADD = `INSERT INTO items (name) VALUES (?)
  ON CONFLICT (name) DO UPDATE SET amount = iif(bought, 1, amount + 1), bought = 0`;

/** Nothing here knows of sync, or of the other device. */
export function Items() {
  const items = useQuery<Item>('SELECT * FROM items ORDER BY name');
  const [name, setName] = useState('');
  const add = useMutation(ADD);

  function submit(event: FormEvent) {
    event.preventDefault();
    add.mutate([name.trim()]);
    setName('');
  }

  return (
    <>
      <ul className="shopping" aria-label="Items">
        {items.data?.map((item) => (
          <ItemRow key={item.id} {...item} />
        ))}
      </ul>
      {items.data?.length === 0 && <p className="muted">Nothing to buy.</p>}
      <form onSubmit={submit}>
        <input
          aria-label="New item"
          placeholder="New item"
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <button className="button soft" disabled={!name.trim()}>
          Add
        </button>
      </form>
      <ErrorMessage error={items.error ?? add.error} />
    </>
  );
}

function ItemRow({ id, name, ...stored }: Item) {
  const tick = useMutation('UPDATE items SET bought = ? WHERE id = ?');
  const count = useMutation('UPDATE items SET amount = ? WHERE id = ?');
  const remove = useMutation('DELETE FROM items WHERE id = ?');
  const [bought, setBought] = useDraft(stored.bought, (next) => tick.mutateAsync([next, id]));
  const [amount, setAmount] = useDraft(stored.amount, (next) => count.mutateAsync([next, id]));
  return (
    <li>
      <label>
        <input
          type="checkbox"
          checked={bought === 1}
          onChange={(event) => setBought(Number(event.target.checked))}
        />
        {name}
      </label>
      <button
        aria-label={`Less ${name}`}
        disabled={amount <= 1}
        onClick={() => setAmount(amount - 1)}
      >
        −
      </button>
      <span className="amount">{amount}</span>
      <button aria-label={`More ${name}`} onClick={() => setAmount(amount + 1)}>
        +
      </button>
      <button className="remove" aria-label={`Remove ${name}`} onClick={() => remove.mutate([id])}>
        ×
      </button>
    </li>
  );
}
