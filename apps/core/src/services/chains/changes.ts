import { type AuditEntry, appendAudit } from "@clavion/audit";
import { lanesWithWork } from "@clavion/chain";
import { locks, type Reader, type Tx } from "@clavion/store";
import { ClavionError, chainName, type Principal, type RouteReply } from "@clavion/types/internal";
import type { chainsApi } from "@clavion/types/internal/api/chains";
import { openPurses } from "../authorizations/rows.js";
import type { Needs } from "../daemon.js";
import { publish } from "../events/publish.js";
import { findIntent, openIntents } from "../intents/storage.js";
import { runningPlans } from "../plans/rows.js";
import { deleteUrls, saveUrls } from "./rows.js";
import { readRpcUrls, tryRpcUrls } from "./urls.js";

type Parts = Needs<"clock" | "config" | "policy" | "store" | "storedChains" | "vault">;
type Actor = Principal | string;

async function announce(tx: Tx, change: Pick<AuditEntry, "event" | "actor" | "data" | "at">): Promise<void> {
  await appendAudit(tx, { chain: "admin", ...change });
  await publish(tx, { type: "changed", topic: "chains" });
}

/** Tries the URLs in `text`, and stores them in place of any that the chain had. */
export async function addChain(
  { store, vault, config, clock, policy, storedChains }: Parts,
  actor: Actor,
  { chainId, text }: { chainId: number; text: string },
): Promise<RouteReply<typeof chainsApi.add>> {
  const urls = readRpcUrls(text);
  const warnings = await tryRpcUrls(chainId, urls, config.env);
  const replaced = await store.transaction(async (tx) => {
    await tx.lock(locks.rights);
    const at = clock();
    const hadUrls = await deleteUrls(tx, chainId);
    const addedBy = typeof actor === "string" ? actor : actor.name;
    await saveUrls(tx, vault, { chain_id: chainId, added_by: addedBy, added_at: at }, urls);
    await announce(tx, { event: "chain_added", actor, data: { chainId, urls: urls.length, replaced: hadUrls }, at });
    return hadUrls;
  });
  await storedChains.refresh();

  if (config.rpcUrls.has(chainId)) {
    warnings.push(
      `This node goes on using the URL in its environment, until it starts without ISCL_RPC_URL_${chainId}.`,
    );
  }
  if (!policy.current().allowedChains.includes(chainId)) {
    const remedy = config.policyPath
      ? "Add it in the policy file, and run `clavion policy reload`."
      : `Allow it with \`clavion policy set allowedChains ${chainId} --add\`.`;
    warnings.push(`The policy's allowedChains leaves out chain ${chainId}, so payments on it are denied. ${remedy}`);
  }
  return { chainId, name: chainName(chainId), urls: urls.length, replaced, warnings };
}

/** The kinds of payment that only this chain's provider can bring to an end. */
async function unfinishedOn(reader: Reader, chainId: number): Promise<string[]> {
  const isHere = (work: { chainId: number } | undefined): boolean => work?.chainId === chainId;
  const kinds: string[] = [];
  if ((await lanesWithWork(reader, true)).some(isHere)) kinds.push("transactions that are not final");
  if ((await openPurses(reader)).some(isHere)) kinds.push("purchases that are not settled");
  if ((await openIntents(reader)).some(({ intent }) => isHere(intent.chain))) kinds.push("requests that wait");
  for (const ref of await runningPlans(reader)) {
    if (isHere((await findIntent(reader, ref))?.intent.chain)) return [...kinds, "plans with steps to go"];
  }
  return kinds;
}

export async function removeChain(
  { store, config, clock, storedChains }: Parts,
  actor: Actor,
  { chainId, force }: { chainId: number; force: boolean },
): Promise<RouteReply<typeof chainsApi.remove>> {
  const name = chainName(chainId);
  const hasVariable = config.rpcUrls.has(chainId);
  const unfinished = await store.transaction(async (tx) => {
    // Nothing is signed between the look at what is in flight and the commit.
    await tx.lock(locks.rights);
    if (!(await deleteUrls(tx, chainId))) {
      const source = hasVariable ? ` Its URL comes from ISCL_RPC_URL_${chainId}: start the daemon without that.` : "";
      throw new ClavionError("not_found", `No RPC URL is stored for ${name}.${source}`);
    }
    const kinds = hasVariable ? [] : await unfinishedOn(tx, chainId);
    if (kinds.length > 0 && !force) {
      throw new ClavionError(
        "conflict",
        `${name} has ${kinds.join(", and ")}, which can't be followed without a URL. Wait for them to end, or add another URL in this one's place. To remove it all the same, force it (--force).`,
        { details: { unfinished: kinds } },
      );
    }
    await announce(tx, { event: "chain_removed", actor, data: { chainId, unfinished: kinds }, at: clock() });
    return kinds;
  });
  await storedChains.refresh();

  const warnings: string[] = [];
  if (hasVariable) warnings.push(`This node goes on using the URL in its environment, ISCL_RPC_URL_${chainId}.`);
  if (unfinished.length > 0) {
    warnings.push(`What was sent on ${name} may still be mined. It is followed again once the chain has a URL.`);
  }
  return { chainId, name, warnings };
}
