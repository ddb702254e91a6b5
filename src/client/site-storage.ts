/** What the browser says of this site's storage: all of it, and not one database alone. */
export interface StorageInfo {
  /** In bytes. Undefined where the browser does not tell. */
  usage: number | undefined;
  /** In bytes. Undefined where the browser does not tell. */
  quota: number | undefined;
  /** The browser has promised not to clear it when the disk runs low. */
  persisted: boolean;
}

export async function getStorageInfo(): Promise<StorageInfo> {
  const storage = globalThis.navigator?.storage as Partial<StorageManager> | undefined;
  const [estimate, persisted = false] = await Promise.all([
    storage?.estimate?.().catch(() => undefined),
    storage?.persisted?.().catch(() => false),
  ]);
  return { usage: estimate?.usage, quota: estimate?.quota, persisted };
}

/** Asks the browser never to clear this site's storage by itself. Some browsers ask the user. */
export async function requestPersistence(): Promise<boolean> {
  const storage = globalThis.navigator?.storage as Partial<StorageManager> | undefined;
  return (await storage?.persist?.().catch(() => false)) ?? false;
}
