import { useMutation } from 'react-live-sqlite';
import { useNote } from './journal.js';

const WRITES = {
  'Sell a coffee': ['INSERT INTO orders (customer, product) VALUES (1, 1)'],
  'Restock tea': ["UPDATE products SET stock = stock + 5 WHERE name = 'Tea'"],
  'Rename a customer': [
    "UPDATE customers SET name = iif(name = 'Ted', 'Edgar', 'Ted') WHERE id = 3",
  ],
  'Count a visit': ['UPDATE customers SET visits = visits + 1 WHERE id = 1'],
  'Sell a sold-out cake': [
    'INSERT INTO orders (customer, product) VALUES (3, 2)',
    'INSERT INTO orders (customer, product) VALUES (3, 3)',
  ],
};

export function WriteButtons() {
  const note = useNote();
  const write = useMutation((statements: string[]) => statements, {
    onError: (error) => note({ type: 'failed', error: error.message }),
  });
  return (
    <div className="writes" role="group" aria-label="Writes">
      {Object.entries(WRITES).map(([label, statements]) => (
        <button
          key={label}
          className="button"
          onClick={() => {
            note({ type: 'write', label, statements });
            write.mutate(statements);
          }}
        >
          {label}
        </button>
      ))}
    </div>
  );
}
