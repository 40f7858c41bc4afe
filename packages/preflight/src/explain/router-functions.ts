// Uniswap's Universal Router takes one byte for each command, and that command's arguments in a list beside them.
import { type Address, type AssetKey, formatAmount, type Hex, toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import { decodeValues, type Value } from "./decode.js";
import { parseSignature } from "./signature.js";
import { type Account, functionsOf, type Scene, type StandardFunction } from "./standard.js";
import { PERMIT_DETAILS, type Permit2Transfer, type PermitDetails, permitWords } from "./token-functions.js";

const MAY_FAIL = 0x80;
// What the router reads in place of an address or an amount.
const SENDER = 1n;
const ROUTER = 2n;
const WHOLE_BALANCE = 2n ** 255n;

type Swap<Path> = readonly [recipient: Address, amount: bigint, bound: bigint, path: Path, walletPays: boolean];
type Payment = readonly [token: Address, recipient: Address, amount: bigint];

interface Command {
  readonly types: string;
  /** Undefined if the values make no sense. */
  tell(values: readonly Value[], scene: Scene): string | undefined;
}

function command<Values extends readonly Value[]>(
  types: string,
  tell: (values: Values, scene: Scene) => string | undefined,
): Command {
  return { types, tell: (values, scene) => tell(values as Values, scene) };
}

const assetOf = (token: Address): AssetKey => (token === ZERO_ADDRESS ? "ETH" : token);

function recipientOf(address: Address, { words, to }: Scene): string {
  if (BigInt(address) === SENDER) return "this wallet";
  return BigInt(address) === ROUTER || address === to ? "the router" : words.beneficiary(address);
}

function spenderOf(address: Address, { words, to }: Scene): string {
  return address === to ? "the router" : words.beneficiary(address);
}

function amountOf(amount: bigint, asset: AssetKey, { words }: Scene): string {
  return amount === WHOLE_BALANCE ? `all the router's ${words.token(asset)}` : words.amount(amount, asset);
}

/** A v3 path is tokens of 20 bytes with a fee of 3 between each two. */
function tokensOn(path: Hex): Address[] {
  if ((path.length - 42) % 46 !== 0) return [];
  return (path.slice(2).match(/.{40}(.{6})?/g) ?? []).map((hop) => toAddress(`0x${hop.slice(0, 40)}`));
}

function swap(exact: "in" | "out", values: Swap<unknown>, path: readonly Address[], scene: Scene): string | undefined {
  const [recipient, amount, bound, , walletPays] = values;
  const [sold, bought] = [path[0], path.at(-1)];
  if (!sold || !bought || path.length < 2) return undefined;
  const { words } = scene;
  const trade =
    exact === "in"
      ? `${amountOf(amount, sold, scene)} for at least ${words.amount(bound, bought)}`
      : `at most ${words.amount(bound, sold)} for ${words.amount(amount, bought)}`;
  return `Swap ${trade}, paid by ${walletPays ? "this wallet" : "the router"} and sent to ${recipientOf(recipient, scene)}`;
}

/** A v2 swap of nothing sells whatever an earlier command has left in the pair. */
function swapV2(values: Swap<Address[]>, scene: Scene): string | undefined {
  const told = swap("in", values, values[3], scene);
  return told && values[1] === 0n ? `${told}, selling what the pair was already paid` : told;
}

const V3_SWAP = "address,uint256,uint256,bytes,bool";
const V2_SWAP = "address,uint256,uint256,address[],bool";

/** Those from 0x10 up mean different things in different versions of the router. */
const COMMANDS: Readonly<Record<number, Command>> = {
  0: command<Swap<Hex>>(V3_SWAP, (values, scene) => swap("in", values, tokensOn(values[3]), scene)),
  1: command<Swap<Hex>>(V3_SWAP, (values, scene) => swap("out", values, tokensOn(values[3]).reverse(), scene)),
  2: command<Payment>(
    "address,address,uint160",
    ([token, recipient, amount], scene) =>
      `Transfer ${scene.words.amount(amount, token)} from this wallet to ${recipientOf(recipient, scene)}`,
  ),
  3: command<[[PermitDetails[], Address]]>(
    `(${PERMIT_DETAILS}[],address,uint256),bytes`,
    ([[batch, spender]], scene) => {
      const permits = batch.map((details) => permitWords(scene.words, spenderOf(spender, scene), details));
      return `Use ${permits.length} signed permits, which let ${permits.join("; and ")}`;
    },
  ),
  4: command<Payment>(
    "address,address,uint256",
    ([token, recipient, least], scene) =>
      `Send all that the router holds, at least ${scene.words.amount(least, assetOf(token))}, to ${recipientOf(recipient, scene)}`,
  ),
  5: command<Payment>(
    "address,address,uint256",
    ([token, recipient, amount], scene) =>
      `Send ${amountOf(amount, assetOf(token), scene)} from the router to ${recipientOf(recipient, scene)}`,
  ),
  6: command<Payment>(
    "address,address,uint256",
    ([token, recipient, bps], scene) =>
      `Send ${formatAmount(bps, 2)}% of the router's ${scene.words.token(assetOf(token))} to ${recipientOf(recipient, scene)}`,
  ),
  8: command(V2_SWAP, swapV2),
  9: command<Swap<Address[]>>(V2_SWAP, (values, scene) => swap("out", values, values[3], scene)),
  10: command<[[PermitDetails, Address]]>(
    `(${PERMIT_DETAILS},address,uint256),bytes`,
    ([[details, spender]], scene) =>
      `Use a signed permit, which lets ${permitWords(scene.words, spenderOf(spender, scene), details)}`,
  ),
  11: command<[Address, bigint]>(
    "address,uint256",
    ([recipient, amount], scene) => `Wrap ${amountOf(amount, "ETH", scene)} for ${recipientOf(recipient, scene)}`,
  ),
  12: command<[Address, bigint]>(
    "address,uint256",
    ([recipient, least], scene) =>
      `Unwrap all that the router holds, at least ${scene.words.amount(least, "ETH")}, for ${recipientOf(recipient, scene)}`,
  ),
  13: command<[Permit2Transfer[]]>("(address,address,uint160,address)[]", ([batch], scene) => {
    const { words } = scene;
    // Here the router passes each recipient on as it is.
    const transfers = batch.map(([, to, amount, token]) => `${words.amount(amount, token)} to ${spenderOf(to, scene)}`);
    return `Make ${transfers.length} transfers from this wallet: ${transfers.join("; ")}`;
  }),
  14: command<[Address, Address, bigint]>(
    "address,address,uint256",
    ([owner, token, least], { words }) =>
      `Check that ${words.party(owner)} holds at least ${words.amount(least, token)}`,
  ),
};

function tellCommand(byte: number, input: Hex | undefined, scene: Scene): string | undefined {
  const known = COMMANDS[byte & ~MAY_FAIL];
  if (!known || input === undefined) return undefined;
  const decoded = decodeValues(parseSignature(`command(${known.types})`).inputs, input);
  const told = decoded?.trailing === 0 ? known.tell(decoded.values, scene) : undefined;
  return told && byte & MAY_FAIL ? `${told} (the rest goes on if this fails)` : told;
}

function execute([commands, inputs]: readonly [Hex, Hex[]], scene: Scene): Account {
  const bytes = [...Buffer.from(commands.slice(2), "hex")];
  const told = bytes.map((byte, index) => tellCommand(byte, inputs[index], scene));
  const unexplained = told.filter((line) => line === undefined).length;
  const count = `${bytes.length} command${bytes.length === 1 ? "" : "s"}`;
  const gap = unexplained > 0 ? `, of which Clavion can't explain ${unexplained}` : "";
  const others = scene.words.otherBeneficiaries.size > 0 ? ", not all for this wallet's benefit" : "";
  return {
    sentence: `Have the router ${scene.to} run ${count}${gap}${others}`,
    details: told.map(
      (line, index) => line ?? `Command 0x${commands.slice(2 + 2 * index, 4 + 2 * index)}, which Clavion can't explain`,
    ),
  };
}

const router = functionsOf("Uniswap's Universal Router");

export const ROUTER_FUNCTIONS: readonly StandardFunction[] = [
  router("execute(bytes,bytes[])", execute),
  router("execute(bytes,bytes[],uint256)", execute),
];
