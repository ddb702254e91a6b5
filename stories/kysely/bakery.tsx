import { CamelCasePlugin, Kysely } from 'kysely';
import { useMemo } from 'react';
import { useDatabase, useMutation, useQuery, useQueryOne } from 'react-live-sqlite';
import { LiveSqliteDialect } from 'react-live-sqlite/kysely';
import { ErrorMessage } from '../parts/error-message.js';
import '../parts/orms.css';
import type { Tables } from './schema.js';

const dollars = new Intl.NumberFormat('en', { style: 'currency', currency: 'USD' });

function useKysely() {
  const db = useDatabase();
  return useMemo(
    () =>
      new Kysely<Tables>({ dialect: new LiveSqliteDialect(db), plugins: [new CamelCasePlugin()] }),
    [db],
  );
}

export function Bakery() {
  const kysely = useKysely();
  const products = useQuery(kysely.selectFrom('products').selectAll().orderBy('id'));
  const takings = useQueryOne(
    kysely
      .selectFrom('sales')
      .innerJoin('products', 'products.id', 'sales.productId')
      .select(({ fn }) => [
        fn.countAll<number>().as('sold'),
        fn<number>('total', ['priceCents']).as('cents'),
      ]),
  ).data;
  // The two writes are one transaction, so the stock and the takings never disagree.
  const sell = useMutation((productId: number) => [
    kysely.insertInto('sales').values({ productId }),
    kysely
      .updateTable('products')
      .set((eb) => ({ inStock: eb('inStock', '-', 1) }))
      .where('id', '=', productId),
  ]);

  return (
    <main className="orm-demo">
      <header>
        <h1>Bakery</h1>
        <p className="muted">Kysely’s queries go straight into the hooks, and stay live.</p>
        <p className="muted" role="status">
          {takings ? `${takings.sold} sold for ${dollars.format(takings.cents / 100)}` : 'Opening…'}
        </p>
      </header>
      <section className="card">
        <h2>On the counter</h2>
        <ul>
          {products.data?.map(({ id, name, priceCents, inStock }) => (
            <li key={id}>
              <span>
                {name}
                <small>
                  {dollars.format(priceCents / 100)} · {inStock ? `${inStock} left` : 'Sold out'}
                </small>
              </span>
              <button
                aria-label={`Sell one ${name}`}
                disabled={inStock === 0}
                onClick={() => sell.mutate(id)}
              >
                Sell one
              </button>
            </li>
          ))}
        </ul>
        <ErrorMessage error={products.error ?? sell.error} />
      </section>
    </main>
  );
}
