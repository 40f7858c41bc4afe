import { appendAudit } from "@clavion/audit";
import type { OutboxHooks, SigningRequest } from "@clavion/chain";
import { feeRoom, raiseFee } from "@clavion/policy";
import { IntegrityError } from "@clavion/store";
import type { Needs } from "../daemon.js";
import { findIntent } from "../intents/storage.js";
import { isTakeBack } from "../plans/rows.js";
import { choseTooLittleGas, noteHoldUp } from "./hold-ups.js";
import { assertStillAllowed } from "./rights.js";

function eventName({ kind, cause }: SigningRequest): string {
  if (kind === "payment") return "speed_up_signed";
  return cause === "gap" ? "gap_filler_signed" : "cancellation_signed";
}

/** The signatures that follow an intent's first: speed-ups, cancellations and gap fillers. */
export function signingHooks(
  daemon: Needs<"clock" | "policy" | "proposers" | "vault">,
): Pick<OutboxHooks, "feeCaps" | "sign"> {
  const { vault, clock } = daemon;
  const { rowKey } = vault;

  return {
    async feeCaps(tx, { entryId, chainId, wallet, ref, kind }) {
      // Asked here too, so that a lost right is not reported as a fee above the caps.
      const record = kind === "payment" && ref && (await findIntent(tx, ref));
      if (record && !isTakeBack(entryId, record.ref)) await assertStillAllowed(daemon, tx, record);
      const purpose = kind === "payment" ? "speed_up" : "cancel";
      return feeRoom(tx, rowKey, {
        policy: await daemon.policy.at(tx),
        chainId,
        wallet,
        ref: entryId,
        purpose,
        now: clock(),
      });
    },
    async sign(tx, request) {
      const { entryId, ref, wallet, transaction, feeWei, cause, by } = request;
      const record = ref && (await findIntent(tx, ref));
      if (request.kind === "payment") {
        if (!record) throw new IntegrityError("intents", entryId);
        // Taking an allowance back needs no right.
        if (!isTakeBack(entryId, record.ref)) await assertStillAllowed(daemon, tx, record);
      }
      if (record && cause === "blocking" && (!request.rulesChanged || choseTooLittleGas(record))) {
        await noteHoldUp(tx, record, clock());
      }
      const { chainId, nonce, gas, maxFeePerGas, maxPriorityFeePerGas } = transaction;
      const policy = await daemon.policy.at(tx);
      await raiseFee(tx, rowKey, { policy, chainId, wallet, ref: entryId, worstCaseFeeWei: feeWei });
      const signed = await vault.signTransaction(tx, wallet, transaction);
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
          gas,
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
