import { type Address, ClavionError, inertText, type TokenFacts } from "@clavion/types/internal";
import { addressesAmong, type Decoded, decodeCall, type Leaf, leavesOf } from "./decode.js";
import { describe } from "./descriptors.js";
import { LENDING_FUNCTIONS, VAULT_INTERFACE } from "./lending-functions.js";
import { ROUTER_FUNCTIONS } from "./router-functions.js";
import { canonicalOf, parseSignature, type Signature, selectorOf } from "./signature.js";
import type { Account, Scene, StandardFunction } from "./standard.js";
import { TOKEN_FUNCTIONS } from "./token-functions.js";
import type { CallToExplain, ExplainedCall, Explanation } from "./types.js";
import { wordingFor } from "./wording.js";

const MAX_DETAILS = 24;
const MAX_LINE = 600;
/** Each costs the provider two calls. */
const MAX_TOKENS = 12;
const MAX_BENEFICIARIES = 24;

/** One way to read a call. */
interface Reading {
  readonly source: Explanation["source"];
  readonly caveat: string;
  readonly match?: { readonly signature: Signature; readonly decoded: Decoded };
  readonly isVault?: boolean;
  tell(scene: Scene): Account;
}

let standards: Map<string, StandardFunction> | undefined;

function byStandard({ data }: CallToExplain): Reading | undefined {
  standards ??= new Map(
    [...TOKEN_FUNCTIONS, ...LENDING_FUNCTIONS, ...ROUTER_FUNCTIONS].map((known) => [
      selectorOf(known.signature),
      known,
    ]),
  );
  const known = standards.get(data.slice(0, 10).toLowerCase());
  if (!known) return undefined;
  const signature = parseSignature(known.signature);
  const decoded = decodeCall(signature, data);
  if (!decoded) return undefined;
  return {
    source: "standard",
    caveat: `Read as ${signature.name} of ${known.interface}. That is only what the function is called, and no proof of what this contract does.`,
    match: { signature, decoded },
    isVault: known.interface === VAULT_INTERFACE,
    tell: (scene) => known.tell(decoded.values, scene),
  };
}

async function byDescriptor(call: CallToExplain): Promise<Reading | undefined> {
  const described = await describe(call);
  if (!described) return undefined;
  const { signature, decoded } = described;
  return {
    source: "descriptor",
    caveat: "Worded by the ERC-7730 descriptor that is published for this contract on this chain.",
    match: described,
    tell(scene) {
      // A standard knows who benefits, where a descriptor has only labels.
      byStandard(call)?.tell({ ...scene, words: { ...wordingFor(call, []), beneficiary: scene.words.beneficiary } });
      const { sentence, details } = described.tell(scene);
      // A descriptor may hide arguments, but no address should go unseen.
      const shown = [sentence, ...details].join();
      const hidden = addressesAmong(leavesOf(signature.inputs, decoded.values)).filter(
        (address) =>
          address !== call.wallet &&
          BigInt(address) !== 0n &&
          !scene.words.tokens.has(address) &&
          !shown.includes(address),
      );
      return { sentence, details: [...details, ...hidden.map((address) => `It also names ${address}`)] };
    },
  };
}

function leafWords({ type, value }: Leaf, { wallet }: Scene): string {
  if (type === "address") return value === wallet ? "this wallet" : `${value} (not this wallet)`;
  if (type === "string") return JSON.stringify(inertText(value as string, 120));
  if (typeof value !== "string" || value.length <= 66) return `${value}`;
  return `${value.length / 2 - 1} bytes that Clavion can't read, starting ${value.slice(0, 10)}`;
}

function agentsSignature(call: CallToExplain): Signature | undefined {
  try {
    return call.function === undefined ? undefined : parseSignature(call.function);
  } catch (error) {
    if (error instanceof ClavionError) return undefined;
    throw error;
  }
}

function byAgent(call: CallToExplain): Reading | undefined {
  const signature = agentsSignature(call);
  const decoded = signature && decodeCall(signature, call.data);
  if (!signature || !decoded) return undefined;
  return {
    source: "agent",
    caveat:
      "Clavion can't say what this call does. The agent's signature fits the calldata, but its names are unverified, and numbers are as the contract gets them.",
    match: { signature, decoded },
    tell: (scene) => ({
      sentence: `Call a function of ${call.to} that the agent calls "${signature.name}"`,
      details: leavesOf(signature.inputs, decoded.values).map((leaf) => `${leaf.path}: ${leafWords(leaf, scene)}`),
    }),
  };
}

function unread({ to, data, function: claimed }: CallToExplain): Reading {
  const misfit = claimed === undefined ? "" : " The signature that the agent gave does not fit the calldata.";
  const size = data.length / 2 - 1;
  const what = size === 0 ? "no data" : `${size} byte${size === 1 ? "" : "s"} of data, starting ${data.slice(0, 10)}`;
  return {
    source: "none",
    caveat: `Clavion can't say what this call does.${misfit}`,
    tell: () => ({ sentence: `Call ${to} with ${what}`, details: [] }),
  };
}

function bounded(lines: readonly string[]): string[] {
  const shown = lines.slice(0, MAX_DETAILS).map((line) => inertText(line, MAX_LINE));
  const left = lines.length - shown.length;
  return left > 0 ? [...shown, `…and ${left} more, not shown`] : shown;
}

/** Words for one call, from the best source that has any. It waits only for the descriptors to load, the first time. */
export async function explainCall(call: CallToExplain): Promise<ExplainedCall> {
  const reading = (await byDescriptor(call)) ?? byStandard(call) ?? byAgent(call) ?? unread(call);
  const { source, caveat, match } = reading;
  const trailing = match?.decoded.trailing ?? 0;

  function words(facts: readonly TokenFacts[], vaultAsset?: Address): Explanation {
    const wording = wordingFor(call, facts);
    const { sentence, details } = reading.tell({ ...call, words: wording, vaultAsset });
    const sending = call.value > 0n ? `, sending ${wording.amount(call.value, "ETH")}` : "";
    const extra = trailing > 0 ? [`After the arguments come ${trailing} more bytes, which Clavion can't explain`] : [];
    return {
      source,
      sentence: inertText(sentence, MAX_LINE) + sending,
      details: [...bounded(details), ...extra],
      caveat,
      signature: match && trailing === 0 ? canonicalOf(match.signature) : undefined,
      otherBeneficiaries: [...wording.otherBeneficiaries].slice(0, MAX_BENEFICIARIES),
    };
  }

  const rehearsal = wordingFor(call, []);
  reading.tell({ ...call, words: rehearsal, vaultAsset: undefined });
  return {
    tokens: [...rehearsal.tokens].slice(0, MAX_TOKENS),
    vaultAssetCall: reading.isVault ? { to: call.to, data: selectorOf("asset()") } : undefined,
    words,
  };
}
