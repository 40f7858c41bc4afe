// One key for each daemon, so that a throwaway one on the same port doesn't displace the real one's.

const STORE = "keys";

export type ConsoleRole = "operator" | "approver";

/** One that was saved without a role is an operator's. */
export type SavedKey = CryptoKeyPair & { role?: ConsoleRole };

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function inStore<T>(mode: IDBTransactionMode, work: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const opening = indexedDB.open("clavion");
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  const database = await settled(opening);
  try {
    return await settled(work(database.transaction(STORE, mode).objectStore(STORE)));
  } finally {
    database.close();
  }
}

/** The private half signs, and no script can read it, this page's included. */
export async function generateKey(): Promise<CryptoKeyPair> {
  try {
    return (await crypto.subtle.generateKey("Ed25519", false, ["sign", "verify"])) as CryptoKeyPair;
  } catch {
    throw new Error("This browser can't make an Ed25519 key. Use Chrome 137, Firefox 129, Safari 17.5 or later.");
  }
}

export function loadKey(serverId: string): Promise<SavedKey | undefined> {
  return inStore("readonly", (store) => store.get(serverId));
}

export async function saveKey(serverId: string, key: SavedKey): Promise<void> {
  await inStore("readwrite", (store) => store.put(key, serverId));
}

export async function deleteKey(serverId: string): Promise<void> {
  await inStore("readwrite", (store) => store.delete(serverId));
}
