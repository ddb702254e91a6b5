import { openDatabase, type DatabaseError } from 'react-live-sqlite/core';

/** A mistake: a server component that opens a database. */
export default async function Page() {
  const outcome = await openDatabase({ storage: 'memory' }).ready.then(
    () => 'ready',
    (error: DatabaseError) => `${error.code}: ${error.message}`,
  );
  return <output>{outcome}</output>;
}
