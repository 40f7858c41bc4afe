import { appendAudit } from "@clavion/audit";
import type { OutboxHooks, SigningRequest } from "@clavion/chain";
import { decideOffline, feeRoom, raiseFee } from "@clavion/policy";
import { canUseWallet } from "@clavion/registry";
import { IntegrityError, type Tx } from "@clavion/store";
import { ClavionError } from "@clavion/types/internal";
import type { Daemon } from "../daemon.js";
import type { IntentRecord } from "../intents/record.js";
import { findIntent } from "../intents/storage.js";

function eventName({ kind, cause }: SigningRequest): string {
  if (kind === "payment") return "speed_up_signed";
  return cause === "gap" ? "gap_filler_signed" : "cancellation_signed";
}

/** The signatures that follow an intent's first: speed-ups, cancellations and gap fillers. */
export function signingHooks(daemon: Omit<Daemon, "outbox">): Pick<OutboxHooks, "feeCaps" | "sign"> {
  const { vault, clock } = daemon;
  const { rowKey } = vault;

  /** A speed-up signs the payment anew, so rights that were withdrawn since count. */
  async function assertStillAllowed(tx: Tx, { client, walletId, intent }: IntentRecord): Promise<void> {
    const { decision, reasons } = decideOffline(await daemon.policy.at(tx), intent);
    const refuse = (cause: string): ClavionError => new ClavionError("conflict", `It is not sped up: ${cause}.`);
    if (decision === "deny") throw refuse(`the policy no longer allows it (${reasons.join("; ")})`);
    if (!(await canUseWallet(tx, rowKey, client.id, walletId)))
      throw refuse("its client may no longer use this wallet");
  }

  return {
    async feeCaps(tx, { wallet, ref, kind }) {
      const purpose = kind === "payment" ? "speed_up" : "cancel";
      return feeRoom(tx, rowKey, {
        policy: await daemon.policy.at(tx),
        wallet,
        ref: ref ?? "",
        purpose,
        now: clock(),
      });
    },
    async sign(tx, request) {
      const { entryId, ref, wallet, transaction, feeWei, cause, by } = request;
      const record = ref && (await findIntent(tx, ref));
      if (request.kind === "payment") {
        if (!record) throw new IntegrityError("intents", entryId);
        await assertStillAllowed(tx, record);
      }
      await raiseFee(tx, rowKey, { wallet, ref: entryId, worstCaseFeeWei: feeWei });
      const signed = await vault.signTransaction(tx, wallet, transaction);
      const { chainId, nonce, maxFeePerGas, maxPriorityFeePerGas } = transaction;
      await appendAudit(tx, {
        chain: wallet,
        event: eventName(request),
        actor: by ?? "daemon",
        intentId: record?.intent.id,
        intentRef: ref,
        data: {
          txHash: signed.hash,
          chainId,
          nonce,
          cause,
          maxFeePerGas,
          maxPriorityFeePerGas,
          worstCaseFeeWei: feeWei,
        },
        at: clock(),
      });
      return signed;
    },
  };
}
