import { inPool } from '../../../src/contract/stored/pool-directory.js';

/**
 * Gives a function that tells whether an open pool has been removed. It asks for one of its files,
 * whose name is random, so a new pool in the same place does not pass for this one.
 */
export async function witnessPool(id: string): Promise<() => Promise<boolean>> {
  const witness = await inPool(id, async (files) => {
    for await (const name of files.keys()) return { files, name };
    return undefined;
  });
  return async () =>
    !witness ||
    witness.files.getFileHandle(witness.name).then(
      () => false,
      (error: Error) => error.name === 'NotFoundError',
    );
}
