import { promised, readBalance, readNonces, surchargeWei, tokenFacts } from "@clavion/chain";
import { outlayOf } from "@clavion/preflight";
import { ClavionError, formatAmount, type Intent } from "@clavion/types/internal";
import { examineTransaction } from "../../pipeline/examine.js";
import { keptForPlans } from "../../pipeline/forms/in-flight.js";
import { catchUpIfTight } from "../../services/authorizations/catch-up.js";
import { authorizedSum, type Purse } from "../../services/authorizations/rows.js";
import type { Needs } from "../../services/daemon.js";
import type { Submission } from "../../services/intents/record.js";

export function meansWholeBalance(amount: string): boolean {
  return /^(max|all)$/i.test(amount.trim());
}

async function stillAuthorized(daemon: Needs<"chains" | "clock" | "store" | "vault">, purse: Purse): Promise<bigint> {
  await catchUpIfTight(daemon, purse, 0n);
  return authorizedSum(daemon.store, purse);
}

function spending(intent: Intent, units: bigint): Intent {
  const field = "amountIn" in intent.action ? "amountIn" : "amount";
  return { ...intent, action: { ...intent.action, [field]: String(units) } };
}

/**
 * The payment or swap for all that the wallet holds and has not promised to a transaction in flight. The chain's coin
 * also keeps back the worst-case fee, and fixes the prices that this rests on: no higher ones could be paid. A swap of
 * the coin keeps the route that `quoted` gave it for that estimate.
 */
export async function withWholeBalance(
  daemon: Needs<"chains" | "clock" | "outbox" | "store" | "vault">,
  draft: Intent,
  quoted: (intent: Intent) => Promise<Intent>,
): Promise<Pick<Submission, "intent" | "pinned">> {
  const { chainId } = draft.chain;
  const wallet = draft.wallet.address;
  const chain = daemon.chains.get(chainId);
  const { asset, swap } = outlayOf(draft.action);
  const authorized = asset === "ETH" ? 0n : await stillAuthorized(daemon, { chainId, wallet, token: asset });
  const [held, { mined }, { symbol, decimals }] = await Promise.all([
    readBalance(chain, asset, wallet),
    readNonces(chain, wallet),
    tokenFacts(chain, asset),
  ]);
  const inTransactions = (await promised(daemon.store, { chainId, wallet, minedNonce: mined })).get(asset) ?? 0n;
  const moment = { minedNonce: mined, now: daemon.clock(), except: undefined };
  const inFlight = inTransactions + authorized + (await keptForPlans(daemon.store, draft, asset, moment));
  const show = (units: bigint): string => `${formatAmount(units, decimals, { grouped: true })} ${symbol}`;
  const nothingLeft = (taker: string): ClavionError =>
    new ClavionError("bad_request", `There is nothing to send: the wallet holds ${show(held)}${taker}.`);

  const free = held - inFlight;
  if (free <= 0n) throw nothingLeft(held > 0n ? ", and transactions in flight may take all of it" : "");
  if (asset !== "ETH") return { intent: spending(draft, free) };

  // A swap's route and gas depend on its size.
  const trial = await quoted(spending(draft, swap ? free - free / 16n : (free + 1n) / 2n));
  const { assessment } = await examineTransaction(daemon, { intent: trial });
  const { gasLimit, fees, worstCaseFeeWei } = assessment;
  // An OP Stack chain's L1 fee can't be fixed, so it gets room to double.
  const reserve = worstCaseFeeWei + surchargeWei(fees, gasLimit);
  if (free <= reserve) throw nothingLeft(`, and the fee may take ${show(reserve)}`);
  const intent = spending(trial, free - reserve);
  // Without a gas limit there is nothing to fix, and the pipeline says why it would fail.
  if (assessment.gasEstimate === 0n) return { intent };
  const pinnedFees = {
    gas: String(gasLimit),
    maxFeePerGas: String(fees.maxFeePerGas),
    maxPriorityFeePerGas: String(fees.maxPriorityFeePerGas),
  };
  return { intent, pinned: { exact: false, fees: pinnedFees } };
}
