import { readBalance, resolveAssetKey, resolveChainId, tokenFacts } from "@clavion/chain";
import { outlayOf } from "@clavion/preflight";
import { walletIdsOf } from "@clavion/registry";
import type { Skill } from "@clavion/registry/skills";
import type { Answer, Host } from "@clavion/sandbox";
import {
  ClavionError,
  formatAmount,
  hasCode,
  type Intent,
  inertText,
  inWholeUnits,
  lookupSchema,
  type Principal,
  type TokenFacts,
} from "@clavion/types/internal";
import { type Order, orderSchema } from "@clavion/types/internal/api/orders";
import type { Balance, Clavion, Preview, Submitted, Wallet } from "@clavion/types/skill";
import * as z from "zod";
import { deliver } from "../../pipeline/deliver.js";
import type { PipelinePart } from "../../pipeline/request.js";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { hasOutcome } from "../../services/intents/states.js";
import { waitForIntent } from "../../services/intents/wait.js";
import { sourceOf } from "../../services/skills/standing.js";
import { readBalances } from "../../services/wallets/balances.js";
import { validationError } from "../http/errors.js";
import { chainNamedBy, walletFor } from "../orders/names.js";
import { type Draft, previewOrder, submitOrder } from "../orders/place.js";
import { draftOrder } from "../orders/resolve.js";
import type { Routing } from "../orders/swaps.js";
import { keysOfRun } from "./retries.js";

const MAX_INTENTS = 100;

/** A skill may catch these and go on. Any other error ends its run. */
const CATCHABLE = ["bad_request", "signing_failed", "too_many_pending", "no_rpc_client", "rpc_error"] as const;

export interface Run {
  readonly id: string;
  readonly skill: Skill;
  readonly client: Principal;
  readonly idempotencyKey: string | undefined;
  /** What it has submitted so far, by intent id. */
  readonly intents: Map<string, { readonly record: IntentRecord; readonly repeat: boolean }>;
}

const skillOrderSchema = orderSchema.refine(
  ({ idempotencyKey, inAdditionTo, source }) =>
    [idempotencyKey, inAdditionTo, source].every((field) => field === undefined),
  "can't set idempotencyKey, inAdditionTo or source: they come from the run",
);
const balancesSchema = z
  .strictObject({
    wallet: lookupSchema.optional(),
    chain: z.union([z.int(), lookupSchema]).optional(),
    assets: z.array(lookupSchema).max(20).optional(),
  })
  .nullish();
const secondsSchema = z.number().min(0).max(60).nullish();

function argument<T>(name: string, schema: z.ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw validationError(name, parsed.error);
}

function assertDeclared<T>(what: string, wanted: T, field: string, declared: readonly T[]): void {
  if (declared.includes(wanted)) return;
  throw new ClavionError(
    "skill_failed",
    `The skill was stopped: it asked for ${what} ${wanted}, and its manifest's permissions.${field} are [${declared.join(", ")}].`,
  );
}

function declaredChain(daemon: Needs<"chains">, { skill }: Run, named: number | string | undefined): number {
  const { chains } = skill.manifest.permissions;
  const served = chains.filter((id) => daemon.chains.ids.includes(id));
  const [only, another] = served.length > 0 ? served : chains;
  const chain = named ?? (another === undefined ? only : undefined);
  if (chain === undefined) {
    throw new ClavionError("bad_request", `Say which chain to use, of the manifest's [${chains.join(", ")}].`);
  }
  const chainId = resolveChainId(chain);
  assertDeclared("chain", chainId, "chains", chains);
  return chainId;
}

/** `swap_any` covers every order of type swap. `swap_exact_in` covers those between two tokens, in one pool. */
function assertActionDeclared({ skill }: Run, order: Order, { action }: Intent): void {
  const declared = skill.manifest.permissions.txActions;
  if (order.type === "swap" && declared.includes("swap_any")) return;
  const { swap, parts = [] } = outlayOf(action);
  for (const { kind, asset } of parts) {
    const isCoinPayment = kind === "transfer" && asset === "ETH";
    assertDeclared<string>("the action", isCoinPayment ? "transfer_native" : kind, "txActions", declared);
  }
  const tradesCoin = swap?.tokenIn === "ETH" || swap?.tokenOut === "ETH";
  assertDeclared<string>("the action", tradesCoin ? "swap_any" : action.type, "txActions", declared);
}

function routingOf({ skill }: Run): Routing {
  return { onePoolOnly: !skill.manifest.permissions.txActions.includes("swap_any") };
}

async function draftOf(
  daemon: Needs<"chains" | "clock" | "policy" | "store" | "vault">,
  run: Run,
  untrustedOrder: unknown,
): Promise<{ draft: Draft; order: Order }> {
  const { client, skill } = run;
  const order = argument("order", skillOrderSchema, untrustedOrder);
  const chain = declaredChain(daemon, run, chainNamedBy(order));
  const intent = await draftOrder(daemon, client, { ...order, chain, source: sourceOf(skill.id, run.id) });
  if (!skill.manifest.permissions.txActions.includes("approve")) delete intent.mayAddSteps;
  assertActionDeclared(run, order, intent);
  return { draft: { client, skill: skill.manifest.name, intent }, order };
}

async function wallets({ store, vault }: Needs<"store" | "vault">, { client }: Run): Promise<Wallet[]> {
  const shared = await vault.listWallets(store, await walletIdsOf(store, vault.rowKey, client.id));
  return shared.map(({ address, label }) => ({ address, label: label ?? null }));
}

function balanceOf({ asset, symbol, decimals }: TokenFacts, units: bigint): Balance {
  return { asset, symbol, decimals, amount: formatAmount(units, decimals), balance: String(units) };
}

async function balances(
  daemon: Needs<"chains" | "store" | "vault">,
  run: Run,
  untrustedQuery: unknown,
): Promise<Balance[]> {
  const query = argument("query", balancesSchema, untrustedQuery) ?? {};
  const chain = daemon.chains.get(declaredChain(daemon, run, query.chain));
  const wallet = await walletFor(daemon, run.client, query.wallet);
  if (!query.assets) {
    const [listed] = await readBalances(daemon.chains, wallet, chain.id);
    // A skill would take a balance that is left out for zero.
    if (listed?.error) throw new ClavionError("rpc_error", listed.error);
    return (listed?.balances ?? []).map((token) => balanceOf(token, BigInt(token.balance)));
  }
  return Promise.all(
    query.assets.map(async (name) => {
      const token = await tokenFacts(chain, resolveAssetKey(chain.id, name));
      return balanceOf(token, await readBalance(chain, token.asset, wallet));
    }),
  );
}

async function preview(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  run: Run,
  untrustedOrder: unknown,
): Promise<Preview> {
  const { draft, order } = await draftOf(daemon, run, untrustedOrder);
  const { description, decision, reasons, summary } = await previewOrder(daemon, draft, order, routingOf(run));
  return { description, decision, reasons, warnings: summary?.warnings ?? [], priceImpactBps: summary?.priceImpactBps };
}

function submitted({ intent, state, description, reasons, txHash, receipt }: IntentRecord, repeat: boolean): Submitted {
  return {
    id: intent.id,
    state,
    description: receipt?.description ?? description,
    reasons: [...reasons],
    txHash,
    paid: inWholeUnits(receipt?.paid),
    received: inWholeUnits(receipt?.received),
    repeat,
  };
}

function submitter(
  daemon: Needs<PipelinePart>,
  run: Run,
): (untrustedOrder: unknown, signal: AbortSignal) => Promise<Submitted> {
  const withKeys = keysOfRun(daemon, run.idempotencyKey ?? run.id);
  let count = 0;
  return async (untrustedOrder, signal) => {
    // Counted before anything can fail, so that a passing fault doesn't shift the intents after it.
    const place = ++count;
    if (place > MAX_INTENTS) {
      throw new ClavionError(
        "skill_failed",
        `The skill was stopped: one run may submit ${MAX_INTENTS} intents at most.`,
      );
    }
    const request = { skill: run.skill.manifest.name, runId: run.id, place };
    const { draft, order } = await daemon.refusals.recording({ client: run.client, request }, () =>
      draftOf(daemon, run, untrustedOrder),
    );
    signal.throwIfAborted();
    const progress = await submitOrder(daemon, await withKeys(draft, place), order, routingOf(run));
    const { record, moved } = progress;
    run.intents.set(record.intent.id, { record, repeat: !moved });
    return submitted(await deliver(daemon, progress), !moved);
  };
}

async function wait(
  daemon: Needs<"events" | "store">,
  run: Run,
  [id, seconds]: unknown[],
  signal: AbortSignal,
): Promise<Submitted> {
  const wanted = argument("id", z.string(), id);
  const own = run.intents.get(wanted);
  if (!own) throw new ClavionError("bad_request", `This run submitted no intent "${inertText(wanted, 64)}".`);
  const timeoutMs = (argument("seconds", secondsSchema, seconds) ?? 10) * 1000;
  const record = await waitForIntent(daemon, own.record.ref, ({ state }) => hasOutcome(state), { signal, timeoutMs });
  return submitted(record, own.repeat);
}

async function answer(work: Promise<unknown>): Promise<Answer> {
  try {
    return { value: await work };
  } catch (error) {
    if (!hasCode(error, ...CATCHABLE)) throw error;
    return { error: { code: error.code, message: error.message } };
  }
}

/** The daemon's side of a run's `clavion` object: the calling client's rights, narrowed to the manifest. */
export function methodsFor(daemon: Needs<PipelinePart | "events">, run: Run): Host["methods"] {
  const submit = submitter(daemon, run);
  return {
    wallets: () => answer(wallets(daemon, run)),
    balances: ([query]) => answer(balances(daemon, run, query)),
    preview: ([order]) => answer(preview(daemon, run, order)),
    submit: ([order], signal) => answer(submit(order, signal)),
    wait: (args, signal) => answer(wait(daemon, run, args, signal)),
  } satisfies Record<Exclude<keyof Clavion, "log">, Host["methods"][string]>;
}
