import { assertSupported, outlayOf } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import { IntegrityError, type Reader, type Tx } from "@clavion/store";
import type { Intent, Principal } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import { mayPayFrom } from "../services/identity/payers.js";
import { expire } from "../services/intents/close.js";
import type { Submission } from "../services/intents/record.js";
import { isDue } from "../services/intents/states.js";
import { assertUnsealed, notShared, sharedWallet } from "./access.js";
import { type FirstLook, noteWallet, readToAdmit } from "./reads.js";
import { findMatch, findSettledMatch, type Match } from "./repeats.js";
import type { Request } from "./request.js";

/** Runs `work` if the client may use the wallet. A refusal that leaves no denied intent behind is still recorded. */
export async function withSharedWallet<T>(
  daemon: Needs<"clock" | "refusals" | "store" | "vault">,
  submission: Submission,
  work: (wallet: Wallet, firstLook: FirstLook) => Promise<T>,
): Promise<T> {
  const { client, intent } = submission;
  const firstLook = await readToAdmit(daemon, submission);
  const wallet = await sharedWallet(daemon, client, intent.wallet.address, firstLook.reader);
  if (wallet) noteWallet(wallet);
  return daemon.refusals.recording({ client, intent, wallet: wallet?.address }, () => {
    assertSupported(intent);
    if (!wallet) throw notShared(intent.wallet.address);
    return work(wallet, firstLook);
  });
}

/** What the submission is to the client's earlier intents. It spares the chain a question, and is nothing to sign on. */
export function admit(
  { store, vault, clock }: Needs<"clock" | "store" | "vault">,
  { submission }: Request,
  reader: Reader = store,
): Promise<Match> {
  return findSettledMatch(reader, submission, { rowKey: vault.rowKey, clock });
}

/** The same under the wallet's lock, where every right is read again. An open intent that is due expires here. */
export async function admitUnderLock(
  daemon: Needs<"proposers" | "vault">,
  tx: Tx,
  request: Request,
  now: number,
): Promise<Match> {
  const { rowKey } = daemon.vault;
  const { submission, wallet, instructions } = request;
  if (!(await mayPayFrom(tx, rowKey, submission.client, wallet.id))) throw notShared(wallet.address);

  const match = await findMatch(tx, submission, { rowKey, now });
  if (match.is === "repeat" || match.is === "unsettled") return match;
  assertUnsealed(daemon);
  await daemon.proposers.assertActive(tx, submission);

  if (match.is === "new") {
    if (instructions.resumes) throw new IntegrityError("intents", submission.intent.id);
    return match;
  }
  if (!isDue(match.record, now)) return match;
  return { is: "same", record: await expire(tx, match.record, now) };
}

/**
 * A payment under an id goes on without its caller. An allowance doesn't: the caller may have set another since, which
 * this one would undo.
 */
export function fromCaller(client: Principal, intent: Intent, { hasHungUp }: { hasHungUp(): boolean }): Submission {
  return { client, intent, hasHungUp: outlayOf(intent.action).setsAllowance ? hasHungUp : undefined };
}
