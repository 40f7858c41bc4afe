import { Worker } from "node:worker_threads";

export type KdfJob = { readonly salt: Uint8Array } & (
  | { readonly kind: "argon2id"; readonly memoryKiB: number; readonly passes: number }
  | { readonly kind: "scrypt"; readonly n: number; readonly r: number; readonly p: number }
  | { readonly kind: "pbkdf2"; readonly rounds: number }
);

// By way of the package's root, so that it is found from the sources as well.
const WORKER = new URL("../dist/kdf-worker.js", import.meta.url);

let queue: Promise<unknown> = Promise.resolve();

function runWorker(job: KdfJob, text: string): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const password = new TextEncoder().encode(text);
    const worker = new Worker(WORKER, { workerData: { job, password }, transferList: [password.buffer], execArgv: [] });
    let key: Uint8Array | undefined;
    worker.once("message", (message: Uint8Array) => {
      key = message;
    });
    worker.once("error", reject);
    worker.once("exit", () => (key ? resolve(key) : reject(new Error("The key derivation ended without a result"))));
  });
}

/**
 * Stretches a password to 32 bytes. A run takes hundreds of megabytes, and a WASM heap never shrinks,
 * so each has a worker of its own that then exits, and they take turns.
 */
export function stretch(job: KdfJob, password: string): Promise<Uint8Array> {
  const result = queue.then(() => runWorker(job, password));
  queue = result.catch(() => {});
  return result;
}
