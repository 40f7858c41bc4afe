import { isContactName, withoutUnit } from "@clavion/types/internal";
import type { Kind, UntrustedReading } from "./reading.js";

/** The parts of an order that the user is known to have written. */
export interface Terms {
  readonly amount?: string;
  readonly asset?: string;
  readonly target?: string;
  readonly chain?: string;
  readonly wallet?: string;
  readonly slippageBps?: number;
}

const WORD_END = String.raw`(?![\p{L}\p{N}_]|\.\p{L})`;
const ADDRESS = /\b0x[0-9a-f]{40}\b/gi;
/** An address with the chain or the rest of the link that it was written with. "to:" and its like name no chain. */
const RECIPIENT =
  /(?:\b(?!(?:to|for|address|addr|recipient|spender|wallet|account):)[a-z][\w-]{0,30}:(?:\d+:)?(?:\/\/)?(?:pay-)?)?\b0x[0-9a-f]{40}\b(?:@\w+)?(?:\/?[/?]\w\S*)?/gi;
/** A whole number as written, with its sign and separators: never a piece of one, of a range, a sum or a price. */
const NUMBER = String.raw`(?<![\p{L}\p{N}\p{Sc}_.,'’/*+^\-−–]|\b\d+[ \u00a0\u202f](?=\d{3}\b))[-−]?\.?\d(?:[\d.,_]*\d)?(?:[ \u00a0\u202f]\d{3}(?:\.\d+)?)*`;
/** For when the model overlooks the network: the same address on another one is often somebody's loss. */
const NETWORK =
  /\b(?:on|via|over) (?:the )?((?:ethereum|mainnet|base|optimism|op|arbitrum|arb|sepolia|polygon|amoy|avalanche|bsc|bnb|gnosis|linea|scroll|zksync|solana|tron)(?:[ -](?:sepolia|one|mainnet|nova|amoy|zkevm))?)\b/i;
const SLIPPAGE = /(?<![\d.,])(?=\.?\d)(\d{0,2})(?:\.(\d{1,2}))? ?%/;
/** How a message in a group is addressed to the agent. */
const ADDRESSEE = /^\s*<?@\S+\s/;
/** The words that an answer may have around its values without becoming a request of its own. */
const FILLER = /^(?:yes|ok|okay|sure|please|thanks|it|it's|its|is|the|address|make|send|use|to|for|of|on|from)?$/i;

function patternOf(word: string): string {
  return /^eth(ers?)?$/i.test(word) ? "eth(?:ers?)?" : word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** The word as the user spelt it, so that an address's checksum is theirs. */
function written(text: string, word: string): string | undefined {
  if (word === "" || word.length > 100) return undefined;
  const found = new RegExp(`(?<![\\p{L}_])(?<!\\p{N}(?=\\p{N}))${patternOf(word)}${WORD_END}`, "iu").exec(text)?.[0];
  return found?.replace(/^ethers?$/i, "ETH");
}

function digitsOf(number: string): string {
  const [whole = "", fraction = ""] = withoutUnit(number)
    .replace(/[\s,_]/g, "")
    .split(".");
  return `${whole.replace(/^0+/, "")}.${fraction.replace(/0+$/, "")}`;
}

/** An amount counts only right before its asset, which rules out "5k USDC", "$5 of ETH" and an invoice's number. */
function amountIn(text: string, claimed: string, asset: string | undefined): string | undefined {
  const alone = new RegExp(`^(${NUMBER})[.!]?$`, "u").exec(text.replace(ADDRESSEE, "").trim())?.[1];
  const counted =
    asset && `(${NUMBER}(?: base units?)?)\\s*(?:of\\s+)?(?:the\\s+)?(?:token\\s+)?\\$?${patternOf(asset)}${WORD_END}`;
  const found = counted ? [...text.matchAll(new RegExp(counted, "giu"))].map(([, number = ""]) => number) : [];
  const candidates = alone ? [alone] : found;
  // One with a comma goes on as it is, for the daemon to refuse with the cause.
  const agreed = claimed === "" ? undefined : candidates.find((number) => digitsOf(number) === digitsOf(claimed));
  return agreed ?? candidates.find((number) => number.includes(","));
}

/**
 * A name counts only as the whole of whom the message names, which rules out "Bob's landlord" and "Bob Smith". An ENS
 * name goes on too, for the daemon to say what to do.
 */
function nameIn(text: string, claimed: string): string | undefined {
  if (!isContactName(claimed.replaceAll(".", "")) || FILLER.test(claimed)) return undefined;
  const opening = String.raw`(?:^|\b(?:to|for|pay|send|give|allow|let|approve|revoke|it's|is)\s+)`;
  const ending = String.raw`(?=[.,;!?]*$|[.,;!?]\s|\s+(?:\.?\d|(?:on|via|over|from|for|to|spend|please|now)\b))`;
  return new RegExp(`${opening}(${patternOf(claimed)})${ending}`, "iu").exec(text.replace(ADDRESSEE, "").trim())?.[1];
}

function targetIn(kind: Kind, text: string, claimed: string): string | undefined {
  if (kind === "swap") return written(text, claimed);
  if (kind === "allow" && /router|uniswap/i.test(claimed)) return /router|uniswap/i.test(text) ? "router" : undefined;
  const address = claimed.toLowerCase().match(ADDRESS)?.[0];
  if (!address) return nameIn(text, claimed);
  const holding = (text.match(RECIPIENT) ?? []).filter((found) => found.toLowerCase().includes(address));
  // Where it is written twice, the form that says more goes on, for the daemon to hold the order to it.
  return holding.sort((one, other) => other.length - one.length)[0];
}

/** "ETH" and "1" both name Ethereum, but in "send 1 ETH" neither says where. */
function chainIn(text: string, claimed: string): string | undefined {
  if (/^(?:eth(?:ers?)?|\d+)$/i.test(claimed)) {
    return new RegExp(`\\b(?:on|chain|network|id):? (${claimed})\\b`, "i").exec(text)?.[1];
  }
  return written(text, claimed);
}

/** Where the model has reworded the wallet, the user's own word goes on: the default one must not pay in its place. */
function walletIn(text: string, claimed: string): string | undefined {
  if (claimed === "") return undefined;
  const named = written(text, claimed) ?? /\bfrom (?:(?:my|your|the|our) )?([\p{L}\p{N}_-]+)/iu.exec(text)?.[1];
  return named?.replace(/(?:^|\s+)wallet$/i, "").replace(/^(?:my|your|the|our)(?:\s+|$)/i, "") || undefined;
}

function slippageIn(text: string): number | undefined {
  const [, whole, fraction = ""] = (/slippage/i.test(text) && SLIPPAGE.exec(text)) || [];
  return whole === undefined ? undefined : Number(whole + fraction.padEnd(2, "0"));
}

/** Keeps of a model's reading only what stands in the message, in the message's own spelling. */
export function ground(kind: Kind, message: string, reading: UntrustedReading): Terms {
  const target = targetIn(kind, message, reading.target);
  // The "ethereum" and the numbers in a link are no network and no amount.
  const text = target && /[:@]/.test(target) ? message.replaceAll(target, "…") : message;
  const asset = written(text, reading.asset);
  const terms: Terms = {
    // Taking an allowance away needs no number.
    amount: kind === "allow" && reading.amount === "0" ? "0" : amountIn(text, reading.amount, asset),
    asset,
    target,
    chain: NETWORK.exec(text)?.[1] ?? /\beip155:\d+\b(?!:)/i.exec(text)?.[0] ?? chainIn(text, reading.chain),
    wallet: walletIn(text, reading.wallet),
    slippageBps: kind === "swap" ? slippageIn(text) : undefined,
  };
  return Object.fromEntries(Object.entries(terms).filter(([, value]) => value !== undefined));
}

/** Whether the message holds nothing but its terms, as the answer to a question does. */
export function isBareAnswer(text: string, terms: Terms): boolean {
  const values = Object.values(terms).map(String);
  const longestFirst = values.sort((one, other) => other.length - one.length);
  const rest = longestFirst.reduce(
    (left, value) => left.replace(new RegExp(patternOf(value), "iu"), " "),
    text.replace(ADDRESSEE, ""),
  );
  return values.length > 0 && rest.split(/[\s.,:;!]+/).every((word) => FILLER.test(word));
}

const TARGET_QUESTIONS: Readonly<Record<Kind, string>> = {
  pay: "To which address? Write the whole 0x address or a contact's name: I don't take one from an earlier message.",
  allow: 'Who may spend it? Write the whole 0x address, a contact\'s name, or "router" for swaps.',
  swap: "Which token should I buy?",
};

/** Why the order can't be completed by an answer, and must be written again. */
export function objectionTo(kind: Kind, text: string, terms: Terms): string | undefined {
  const used = Object.values(terms).map((value) => String(value).toLowerCase());
  const unused = new Set(
    text
      .toLowerCase()
      .match(ADDRESS)
      ?.filter((address) => !used.some((value) => value.includes(address))),
  );
  if (unused.size > (terms.target ? 0 : 1)) {
    return "That message has more addresses than one transaction needs. Ask for one at a time.";
  }
  if (kind === "swap" && /slippage/i.test(text) && terms.slippageBps === undefined) {
    return 'Ask again with the slippage as a percentage, such as "0.5% slippage".';
  }
  return undefined;
}

export function questionsAbout(kind: Kind, { amount, asset, target }: Terms): string[] {
  const doing = { pay: "send", allow: "allow", swap: "sell" }[kind];
  const quantity = asset
    ? `How much ${asset} should I ${doing}? Write the exact number, such as "25 ${asset}".`
    : `How much should I ${doing}, and of what? Write it like "25 USDC".`;
  return [...(amount && asset ? [] : [quantity]), ...(target ? [] : [TARGET_QUESTIONS[kind]])];
}
