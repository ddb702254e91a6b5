import { useMutation, useQuery, useQueryOne } from 'react-live-sqlite';
import { ErrorMessage } from '../parts/error-message.js';
import { CUSTOMERS } from './schema.js';
import './shop.css';

const dollars = new Intl.NumberFormat('en', {
  style: 'currency',
  currency: 'USD',
  maximumFractionDigits: 0,
});

/** An ordinary small application. It knows nothing of the inspector. */
export function Shop() {
  const buy = useMutation(
    `INSERT INTO orders (customer_id, product_id) VALUES (1 + abs(random() % ${CUSTOMERS}), ?)`,
  );
  const shelf = useQuery<Product>('SELECT id, name, price, stock FROM products WHERE id <= 6');
  return (
    <section className="shop card" aria-label="Tea shop">
      <h2>Tea shop</h2>
      <Takings />
      <ul>
        {shelf.data?.map((product) => (
          <ShelfItem key={product.id} product={product} onBuy={() => buy.mutate([product.id])} />
        ))}
      </ul>
      <LatestOrder />
      <ErrorMessage error={shelf.error ?? buy.error} />
    </section>
  );
}

interface Product {
  id: number;
  name: string;
  price: number;
  stock: number;
}

function ShelfItem({ product, onBuy }: { product: Product; onBuy: () => void }) {
  const { name, price, stock } = product;
  return (
    <li>
      <div>
        <strong>{name}</strong>
        <p className="muted">
          {dollars.format(price)} · {stock > 0 ? `${stock} left` : 'sold out'}
        </p>
      </div>
      <button
        className="button soft"
        aria-label={`Buy ${name}`}
        disabled={stock === 0}
        onClick={onBuy}
      >
        Buy
      </button>
    </li>
  );
}

function Takings() {
  const { data } = useQueryOne<{ orders: number; revenue: number }>(
    `SELECT count(*) AS orders, total(quantity * price) AS revenue
     FROM orders JOIN products ON products.id = product_id`,
  );
  return (
    <dl>
      <div>
        <dt className="muted">Orders</dt>
        <dd>{data?.orders.toLocaleString('en') ?? '–'}</dd>
      </div>
      <div>
        <dt className="muted">Revenue</dt>
        <dd>{data ? dollars.format(data.revenue) : '–'}</dd>
      </div>
    </dl>
  );
}

function LatestOrder() {
  const { data } = useQueryOne<{ name: string; city: string }>(
    `SELECT name, city FROM customers
     WHERE id = (SELECT customer_id FROM orders WHERE id = (SELECT max(id) FROM orders))`,
  );
  return <p className="muted">{data && `Last order: ${data.name}, ${data.city}`}</p>;
}
