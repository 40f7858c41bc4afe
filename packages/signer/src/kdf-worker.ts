import { pbkdf2Sync } from "node:crypto";
import { parentPort, workerData } from "node:worker_threads";
import type { KdfJob } from "./kdf.js";

async function derive(job: KdfJob, password: Uint8Array): Promise<Uint8Array> {
  switch (job.kind) {
    case "argon2id": {
      const { default: sodium } = await import("libsodium-wrappers-sumo");
      await sodium.ready;
      const algorithm = sodium.crypto_pwhash_ALG_ARGON2ID13;
      return sodium.crypto_pwhash(32, password, job.salt, job.passes, job.memoryKiB * 1024, algorithm);
    }
    case "scrypt": {
      // OpenSSL refuses n = 2^18 with r = 1, which wallets do write.
      const { scrypt } = await import("@noble/hashes/scrypt.js");
      return scrypt(password, job.salt, { N: job.n, r: job.r, p: job.p, dkLen: 32 });
    }
    case "pbkdf2":
      return pbkdf2Sync(password, job.salt, job.rounds, 32, "sha256");
  }
}

const { job, password } = workerData as { job: KdfJob; password: Uint8Array };
const derived = await derive(job, password);
const key = Uint8Array.from(derived);
derived.fill(0);
password.fill(0);
parentPort?.postMessage(key, [key.buffer]);
