import { formatAmount, inertText, withNames } from "@clavion/types/internal";
import { type AllowanceView, ownerApi, type RightKind, type RightView } from "@clavion/types/internal/api/owner";
import { call } from "@clavion/types/internal/client";
import { type Command, Option } from "commander";
import { formatTime } from "../../services/time.js";
import { type CardRow, layOutCard } from "../card.js";
import { type Commands, type Outcome, printing } from "../command.js";
import { operatorClient } from "../identity/sign-in.js";
import { type Consent, sendOwn } from "./sending.js";

interface Flags extends Consent {
  readonly wallet?: string;
  readonly chain?: string;
  readonly whileFrozen?: boolean;
  readonly idempotencyKey?: string;
  readonly inAdditionTo?: string;
  readonly allNfts?: boolean;
  readonly nft?: string;
  readonly credit?: boolean;
}

function signing(command: Command): Command {
  return command
    .option("--wallet <address|label>", "from which wallet, if there are several")
    .option("--chain <name|id>", "on which chain, if there are several")
    .option("--while-frozen", "do it though signing is frozen, after cancelling what the freeze holds before it")
    .option("--in-addition-to <id>", "make a second one like that, within five minutes of it")
    .option("-y, --yes", "agree to the card without being asked");
}

function rowsOf(allowance: AllowanceView): CardRow[] {
  const { wallet, chainId, token, amount, expiresAt, permitUntil, viaPermit2 } = allowance;
  const figure = allowance.unlimited ? "unlimited" : formatAmount(BigInt(amount), token.decimals, { grouped: true });
  const until = expiresAt === undefined ? "" : `, until ${formatTime(expiresAt)}`;
  const permit = permitUntil && `A signed permit can set it anew until ${formatTime(permitUntil)}.`;
  return [
    ["Spender", [withNames(allowance.spender, allowance.names)]],
    ["May take", [`${figure} ${token.symbol}${viaPermit2 ? ", through Permit2" : ""}${until}`]],
    ["Token", token.listed ? [] : [`${token.asset} (unlisted)`]],
    ["From", [`${wallet.address}${wallet.label ? ` (${wallet.label})` : ""} on ${allowance.chainName} (${chainId})`]],
    ["Warning", permit ? [viaPermit2 ? permit : `${permit} Revoking doesn't stop that; moving the tokens does.`] : []],
  ];
}

/** On one line, however long, so that it can be copied. */
function revokeCommand({ token, revokeSpender, wallet, chainId }: AllowanceView): string {
  const asset = token.listed ? token.symbol : token.asset;
  return `clavion allowances revoke ${asset} ${revokeSpender} --wallet ${wallet.address} --chain ${chainId}`;
}

function rightCard({ wallet, chainId, chainName, right, contract, spender, nftId, ...view }: RightView): string {
  const card = layOutCard([
    ["Spender", [withNames(spender, view.names)]],
    ["May", [view.description]],
    ["Contract", [withNames(contract, view.names)]],
    ["From", [`${wallet.address}${wallet.label ? ` (${wallet.label})` : ""} on ${chainName} (${chainId})`]],
  ]);
  const flag = nftId === undefined ? `--${right}` : `--nft ${nftId}`;
  const place = `--wallet ${wallet.address} --chain ${chainId}`;
  return `${card}\n  Revoke        clavion allowances revoke ${contract} ${spender} ${flag} ${place}`;
}

function rightNamed({ allNfts, nft, credit }: Flags): RightKind | undefined {
  if (allNfts) return "all-nfts";
  if (credit) return "credit";
  return nft === undefined ? undefined : "nft";
}

async function listAllowances({ wallet, chain }: Flags): Promise<Outcome> {
  const json = await call(await operatorClient(), ownerApi.allowances, { query: { wallet, chain } });
  const parts = json.allowances.map((each) => `${layOutCard(rowsOf(each))}\n  Revoke        ${revokeCommand(each)}`);
  parts.push(...json.rights.map(rightCard));
  if (json.unread.length > 0) {
    parts.push(
      ["These could not be read, and may be open:", ...json.unread.map((it) => `  ${inertText(it)}`)].join("\n"),
    );
  }
  return {
    json,
    text: parts.join("\n\n") || "No allowance that Clavion gave is open.",
    failed: json.unread.length > 0,
  };
}

export const ownerCommands: Commands = (program) => {
  const send = program
    .command("send")
    .description("make a payment of your own, in a freeze too")
    .argument("<amount>", 'whole units, or "max" for all of it')
    .argument("<asset>", "the chain's coin (ETH, POL), a known symbol or a token's address")
    .argument("<to>", "an address or a contact's name");
  signing(send).addOption(
    new Option("--idempotency-key <key>", "for scripts: one key is one payment for ever").conflicts("inAdditionTo"),
  );
  printing(send, (amount: string, asset: string, to: string, flags: Flags) => {
    const { wallet, chain, whileFrozen, idempotencyKey, inAdditionTo } = flags;
    return sendOwn({ type: "pay", amount, asset, to, wallet, chain, whileFrozen, idempotencyKey, inAdditionTo }, flags);
  });

  const allowances = program.command("allowances").description("list and revoke the allowances that Clavion gave");
  const list = allowances
    .command("list", { isDefault: true })
    .description("list those that the chain still shows")
    .option("--wallet <address|label>", "only this wallet's")
    .option("--chain <name|id>", "only on this chain");
  printing(list, listAllowances);

  const revoke = allowances
    .command("revoke")
    .description("set an allowance to 0")
    .argument("<token>", "a known symbol or the token's address")
    .argument("<spender>", 'an address, a contact\'s name, or "router"')
    .addOption(new Option("--all-nfts", "its approval for a whole collection").conflicts(["nft", "credit"]))
    .addOption(new Option("--nft <id>", "the approval for one NFT").conflicts("credit"))
    .option("--credit", "its right to borrow in the wallet's name, in that debt token");
  printing(signing(revoke), (asset: string, spender: string, flags: Flags) => {
    const { wallet, chain, whileFrozen, inAdditionTo, nft } = flags;
    const right = rightNamed(flags);
    return sendOwn(
      { type: "revoke", asset, spender, right, nftId: nft, wallet, chain, whileFrozen, inAdditionTo },
      flags,
    );
  });
};
