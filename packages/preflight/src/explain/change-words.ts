import { type Address, type TokenFacts, ZERO_ADDRESS } from "@clavion/types/internal";
import { PERMIT2 } from "../known-contracts.js";
import type { LoggedChange } from "./types.js";
import { type Reader, until, type Wording, wordingFor } from "./wording.js";

type Change<Kind> = Extract<LoggedChange, { kind: Kind }>;

function tokenWords({ contract, sent, received }: Change<"token">, words: Wording): string {
  const out = `sends ${words.amount(sent, contract)}`;
  const back = `receives ${words.amount(received, contract)}`;
  if (sent > 0n && received > 0n) return `The wallet ${out} and ${back}`;
  return `The wallet ${sent > 0n ? out : back}`;
}

function nftWords({ contract, standard, direction, id, amount, counterparty }: Change<"nft">, words: Wording): string {
  const nft = `${standard === "ERC-1155" ? `${amount} of ` : ""}NFT #${id} of ${contract}`;
  if (direction === "in") return `The wallet receives ${nft}`;
  return counterparty === ZERO_ADDRESS
    ? `The wallet burns ${nft}`
    : `The wallet sends ${nft} to ${words.party(counterparty)}`;
}

const NFT_ARRIVES = /^The wallet receives (?:\d+ of )?NFT #\d+ of (0x[\da-fA-F]{40})$/;

/** The collections from which these lines of a card say that an NFT arrives. */
export function collectionsReceivedIn(lines: readonly string[]): Address[] {
  return lines.flatMap((line) => (NFT_ARRIVES.exec(line)?.[1] as Address | undefined) ?? []);
}

function permit2Words({ contract, token, spender, amount, expiration }: Change<"permit2">, words: Wording): string {
  const through = `through ${contract === PERMIT2 ? "Permit2" : contract}`;
  if (amount === 0n) return `${spender} may spend no ${words.token(token)} ${through}`;
  return `${spender} may spend ${words.limit(amount, token)} ${through}, ${until(expiration)}`;
}

function changeWords(change: LoggedChange, words: Wording): string {
  const { contract } = change;
  switch (change.kind) {
    case "token":
      return tokenWords(change, words);
    case "nft":
      return nftWords(change, words);
    case "permit2":
      return permit2Words(change, words);
    case "allowance": {
      const what = change.amount === 0n ? `no ${words.token(contract)}` : words.limit(change.amount, contract);
      return `${words.party(change.spender)} may spend ${what}`;
    }
    case "nft_approval":
      return `${change.spender === ZERO_ADDRESS ? "Nobody is approved to" : `${change.spender} may`} take NFT #${change.id} of ${contract}`;
    case "operator":
      return change.approved
        ? `${change.operator} may take every NFT that the wallet holds in ${contract}, now or later`
        : `${change.operator} may no longer take the wallet's NFTs in ${contract}`;
    case "delegation":
      return change.amount === 0n
        ? `${change.delegatee} may no longer borrow ${words.token(change.asset)} in the wallet's name`
        : `${change.delegatee} may borrow ${words.limit(change.amount, change.asset)}, which the wallet would owe`;
    case "event": {
      const event = change.name
        ? `the event ${change.name}`
        : `an unknown event (${change.topic?.slice(0, 10) ?? "no topic"})`;
      return `${contract} names the wallet in ${event}${change.count > 1 ? `, ${change.count} times` : ""}`;
    }
  }
}

/** One line for a card, with no full stop. */
export function describeChange(change: LoggedChange, reader: Reader, facts: readonly TokenFacts[]): string {
  return changeWords(change, wordingFor(reader, facts));
}

/** The tokens whose symbol and decimals `describeChange` would use. */
export function tokensIn(changes: readonly LoggedChange[]): Address[] {
  const tokens = changes.flatMap((change) => {
    if (change.kind === "token" || change.kind === "allowance") return [change.contract];
    if (change.kind === "permit2") return [change.token];
    return change.kind === "delegation" ? [change.asset] : [];
  });
  return [...new Set(tokens)];
}
