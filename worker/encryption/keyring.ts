import { wrongKeyError } from '../../src/contract/errors.js';
import { signerOf, type Secret, type Signer, type Stretching } from '../../src/contract/secret.js';
import type { VfsFile } from '../sqlite/served-file.js';
import { isDamage } from '../storage/damage.js';
import { bytesOf, isPlainHeader, withFile, type FileSet } from '../storage/file-set.js';
import type { Sealing } from '../storage/sealing.js';
import { readHeader } from '../transfer/file-header.js';
import { KEY_BYTES, randomBytes } from './cipher.js';
import { Header, lostHeaderError, SALT_BYTES, type WrappingKey } from './header.js';
import { sealedFiles } from './sealed-files.js';
import { isSealedWal } from './sealed-wal.js';

/** What OWASP asks of PBKDF2-HMAC-SHA-256. A random key needs no stretching. */
const PASSPHRASE_ITERATIONS = 600_000;
/** That of this build of SQLite. */
const DEFAULT_PAGE_SIZE = 8_192;

/** All that is made of one secret. */
export interface Keys extends WrappingKey {
  secret: Secret;
  sign: Signer;
}

export async function keysOf(secret: Secret, stretching = newStretching(secret)): Promise<Keys> {
  const sign = await signerOf(secret, stretching);
  return { secret, stretching, sign, bytes: new Uint8Array(await sign('wrap')) };
}

function newStretching(secret: Secret): Stretching {
  const iterations = secret.startsWith('key:') ? 1 : PASSPHRASE_ITERATIONS;
  return { salt: randomBytes(SALT_BYTES), iterations };
}

/** Only its WAL still shows that it is encrypted. SQLite would refuse that, and never see the damage. */
function hasLostHeader(files: FileSet): boolean {
  const isUnknown = (file: VfsFile): boolean => file.size > 0 && !isPlainHeader(bytesOf(file, 16));
  return (
    files.has('wal') &&
    withFile(files, 'database', isUnknown) &&
    withFile(files, 'wal', isSealedWal)
  );
}

/** Seals and unseals a storage's files with the keys that a worker was given. */
export class Keyring implements Sealing {
  /** Those of the stored database, if it is encrypted. */
  stored: Keys | undefined;
  /** Those of a database that is staged from now on. */
  next: Keys | undefined;

  /** Any one of `secrets` may be the stored database's. */
  constructor(private readonly secrets: (Secret | undefined)[]) {}

  async unlock(files: FileSet): Promise<void> {
    let header: Header | undefined;
    try {
      header = withFile(files, 'database', Header.read);
    } catch (error) {
      // `unsealed` tells of it, where the storage can stand in for the file.
      if (!isDamage(error)) throw error;
    }
    if (!header) return;
    for (const secret of this.secrets.filter((secret) => secret !== undefined)) {
      const keys = await keysOf(secret, header.stretching);
      if (header.dataKeyUnder(keys)) return void (this.stored = this.next = keys);
    }
    throw wrongKeyError();
  }

  unsealed(files: FileSet): FileSet {
    const header = withFile(files, 'database', Header.read);
    if (header) return sealedFiles(files, this.#dataKeyOf(header), header.pageSize);
    if (hasLostHeader(files)) throw lostHeaderError();
    return files;
  }

  /** Each file has a data key of its own, so no page of an earlier one opens in it. */
  begin(file: VfsFile, start?: Uint8Array): void {
    if (!this.next) return;
    const pageSize = (start && readHeader(start)?.pageSize) ?? DEFAULT_PAGE_SIZE;
    Header.create(pageSize, randomBytes(KEY_BYTES), this.next).writeTo(file);
  }

  /** Wraps a file's data key by the next keys, and by no others. Its pages stay as they are. */
  rewrap(file: VfsFile): void {
    const header = Header.read(file)!;
    // A crash, or damage, may have left the copies unlike. One must be whole while the other is written.
    header.writeTo(file);
    if (header.dataKeyUnder(this.next!)) return;
    Header.create(header.pageSize, this.#dataKeyOf(header), this.next!).writeTo(file);
  }

  #dataKeyOf(header: Header): Uint8Array {
    const [key] = [this.stored, this.next].flatMap(
      (keys) => (keys && header.dataKeyUnder(keys)) ?? [],
    );
    if (!key) throw wrongKeyError();
    return key;
  }
}
