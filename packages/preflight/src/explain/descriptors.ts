// ERC-7730 descriptors, from the copy of the public registry in micro-eth-signer. Nothing is fetched.
import { posix } from "node:path";
import { type Address, coinOf, toAddress } from "@clavion/types/internal";
import type { ClearSigDef, ClearSigField, ClearSigOpt, ClearSigResult } from "micro-eth-signer/clearsig.js";
import { type Decoded, decodeCall } from "./decode.js";
import type { Signature } from "./signature.js";
import type { Account, Scene } from "./standard.js";
import type { CallToExplain } from "./types.js";

type Files = Record<string, ClearSigDef>;

export interface Described {
  /** Who published the contract, by the descriptor's word. */
  readonly owner: string | undefined;
  readonly signature: Signature;
  readonly decoded: Decoded;
  tell(scene: Scene): Account;
}

const COIN_PLACEHOLDER = `0x${"e".repeat(40)}`;
const RECEIVES = /recipient|receiver|beneficiary|behalf|destination|^(send )?to( \d+)?$/i;
/** The library's work grows faster than the number of fields, and a card can show only so many. */
const MAX_DESCRIBED_BYTES = 8192;

let registry: Promise<Map<string, Files[]>> | undefined;

/** A file, and those that it includes. */
function withIncludes(all: Files, path: string): Files {
  const file = all[path];
  if (!file) return {};
  const included = file.includes ? withIncludes(all, posix.join(posix.dirname(path), file.includes)) : {};
  return { [path]: file, ...included };
}

/** By chain and address. A descriptor that names no deployment describes no contract in particular, and is left out. */
async function loadRegistry(): Promise<Map<string, Files[]>> {
  const [{ ERCS }, { CLEARSIG_REPO_FULL }] = await Promise.all([
    import("micro-eth-signer/clearsig/repo.js"),
    import("micro-eth-signer/clearsig/repo-full.js"),
  ]);
  const all: Files = { ...ERCS, ...CLEARSIG_REPO_FULL };
  const byContract = new Map<string, Files[]>();
  for (const path of Object.keys(CLEARSIG_REPO_FULL)) {
    const files = withIncludes(all, path);
    for (const { chainId, address } of Object.values(files).flatMap(
      (file) => file.context?.contract?.deployments ?? [],
    )) {
      const key = `${chainId}:${address}`.toLowerCase();
      byContract.set(key, [...(byContract.get(key) ?? []), files]);
    }
  }
  return byContract;
}

/** Has the library write a token as its address and an amount in base units, to be worded once the chain has answered. */
function unscaled(chainId: number): ClearSigOpt {
  const { symbol, decimals } = coinOf(chainId);
  return {
    resolveChain: async (request) => (request.chainId === BigInt(chainId) ? { ticker: symbol } : undefined),
    async resolveToken(request) {
      if (request.chainId !== BigInt(chainId)) {
        return { symbol: `base units of ${request.address} on chain ${request.chainId}`, decimals: 0 };
      }
      return request.address === COIN_PLACEHOLDER ? { symbol, decimals } : { symbol: request.address, decimals: 0 };
    },
  };
}

function fieldWords(label: string, { format, value }: ClearSigField, { words }: Scene): string {
  const [, before = "", found] = /^(?:(.*) )?(0x[\da-fA-F]{40})$/.exec(value) ?? [];
  if (!found) return value;
  const address: Address = toAddress(found);
  if (format === "tokenAmount" || format === "tokenTicker") {
    return /^\d+$/.test(before) ? words.amount(BigInt(before), address) : `${before} ${words.token(address)}`.trim();
  }
  if (before) return value;
  return RECEIVES.test(label) ? words.beneficiary(address) : words.party(address);
}

function accountOf({ intent, fields }: ClearSigResult, name: string | undefined, scene: Scene): Account {
  const details = Object.entries(fields).map(([label, field]) => `${label}: ${fieldWords(label, field, scene)}`);
  const others = [...scene.words.otherBeneficiaries].map(scene.words.beneficiary).join(" and ");
  const contract = name ? `${name}'s contract ${scene.to}` : scene.to;
  return { sentence: `${intent}, at ${contract}${others && `, for ${others}`}`, details };
}

/** Undefined unless a descriptor names this contract on this chain, and can word this very call. */
export async function describe(call: CallToExplain): Promise<Described | undefined> {
  const { chainId, to, data, value, wallet } = call;
  if (data.length > 2 + 2 * MAX_DESCRIBED_BYTES) return undefined;
  registry ??= loadRegistry();
  for (const files of (await registry).get(`${chainId}:${to}`.toLowerCase()) ?? []) {
    const { repository } = await import("micro-eth-signer/clearsig.js");
    const owner = Object.values(files).find((file) => file.metadata?.owner)?.metadata.owner;
    try {
      for (const render of repository(files).contracts[chainId]?.[to.toLowerCase()] ?? []) {
        const signature = render.fn as Signature;
        const decoded = decodeCall(signature, data);
        if (!decoded) continue;
        const bytes = Buffer.from(data.slice(2, data.length - 2 * decoded.trailing), "hex");
        const context = { to, from: wallet, data: new Uint8Array(bytes), value, chainId: BigInt(chainId) };
        const result = await render(context, unscaled(chainId));
        if (result) return { owner, signature, decoded, tell: (scene) => accountOf(result, owner, scene) };
      }
    } catch {
      // It has a rule that this call breaks, or wraps further calls. The next source of words is tried.
    }
  }
  return undefined;
}
