import { wrappedCoinOf } from "@clavion/chain";
import { type Address, type Hex, ZERO_ADDRESS } from "@clavion/types/internal";
import { isUnlimited } from "../amounts.js";
import { PERMIT2 } from "../known-contracts.js";
import { functionsOf, type Scene, type StandardFunction } from "./standard.js";
import { baseUnits, until, type Wording } from "./wording.js";

const erc20 = functionsOf("ERC-20");
const erc20Or721 = functionsOf("ERC-20 or ERC-721");
const erc721 = functionsOf("ERC-721");
const erc721Or1155 = functionsOf("ERC-721 or ERC-1155");
const erc1155 = functionsOf("ERC-1155");
const weth = functionsOf("WETH");
const permit2 = functionsOf("Permit2");

/** Token, amount, expiration and nonce. */
export type PermitDetails = readonly [Address, bigint, bigint, bigint];
/** From, to, amount and token. */
export type Permit2Transfer = readonly [Address, Address, bigint, Address];

export const PERMIT_DETAILS = "(address,uint160,uint48,uint48)";

export function permitWords(words: Wording, spender: string, [token, amount, expiration]: PermitDetails): string {
  // Permit2 reads an expiration of zero as the time of the block.
  const lasting = expiration === 0n ? "within that block" : until(expiration);
  return `${spender} spend ${words.limit(amount, token)} through Permit2, ${lasting}`;
}

function route({ words }: Scene, from: Address, to: Address): string {
  return `from ${words.party(from)} to ${words.beneficiary(to)}`;
}

function nftTransfer([from, to, id]: readonly [Address, Address, bigint], scene: Scene): string {
  return `Transfer NFT #${id} of ${scene.to} ${route(scene, from, to)}`;
}

/** The two standards share these selectors, and the number is an amount in one and an id in the other. */
function amountOrNft(number: bigint, { to }: Scene): string {
  return `${baseUnits(number)} of ${to}, or its NFT #${number} if it is a collection,`;
}

function inPermit2({ to }: Scene): string {
  return to === PERMIT2 ? "" : `, but at ${to}, which is not Permit2`;
}

function permit2Transfer([from, to, amount, token]: Permit2Transfer, scene: Scene): string {
  return `Transfer ${scene.words.amount(amount, token)} ${route(scene, from, to)}`;
}

const isWrappedCoin = ({ chainId, to }: Scene): boolean => wrappedCoinOf(chainId)?.asset === to;

export const TOKEN_FUNCTIONS: readonly StandardFunction[] = [
  erc20<[Address, bigint]>(
    "transfer(address,uint256)",
    ([recipient, amount], { words, to }) => `Transfer ${words.amount(amount, to)} to ${words.beneficiary(recipient)}`,
  ),
  erc20Or721<[Address, bigint]>("approve(address,uint256)", ([spender, number], scene) => {
    const { words, to } = scene;
    if (words.isFungible(to) || isUnlimited(number)) {
      if (number === 0n) return `Take back the allowance of ${words.party(spender)} for ${words.token(to)}`;
      const orNft = words.isFungible(to) ? "" : `, or take its NFT #${number} if it is a collection`;
      return `Let ${words.party(spender)} spend ${words.limit(number, to)}${orNft}`;
    }
    if (spender === ZERO_ADDRESS) return `Take back the approval for NFT #${number} of ${to}, if it is a collection`;
    return `Let ${words.party(spender)} take ${amountOrNft(number, scene)} from this wallet`;
  }),
  erc20Or721<[Address, Address, bigint]>("transferFrom(address,address,uint256)", ([from, to, number], scene) => {
    const what = scene.words.isFungible(scene.to) ? scene.words.amount(number, scene.to) : amountOrNft(number, scene);
    return `Transfer ${what} ${route(scene, from, to)}`;
  }),
  erc20<[Address, bigint]>(
    "increaseAllowance(address,uint256)",
    ([spender, amount], { words, to }) =>
      `Let ${words.party(spender)} spend ${words.limit(amount, to)} on top of its allowance`,
  ),
  erc20<[Address, bigint]>(
    "decreaseAllowance(address,uint256)",
    ([spender, amount], { words, to }) =>
      `Lower the allowance of ${words.party(spender)} by ${words.amount(amount, to)}`,
  ),
  erc20<[Address, Address, bigint]>(
    "permit(address,address,uint256,uint256,uint8,bytes32,bytes32)",
    ([owner, spender, amount], { words, to }) =>
      `Use a permit signed by ${words.party(owner)}, which lets ${words.party(spender)} spend ${words.limit(amount, to)}`,
  ),

  erc721("safeTransferFrom(address,address,uint256)", nftTransfer),
  erc721("safeTransferFrom(address,address,uint256,bytes)", nftTransfer),
  erc721Or1155<[Address, boolean]>("setApprovalForAll(address,bool)", ([operator, approved], { words, to }) =>
    approved
      ? `Let ${words.beneficiary(operator)} take every NFT that this wallet holds in ${to}, now or later`
      : `Stop ${words.party(operator)} from taking this wallet's NFTs in ${to}`,
  ),
  erc1155<[Address, Address, bigint, bigint]>(
    "safeTransferFrom(address,address,uint256,uint256,bytes)",
    ([from, to, id, amount], scene) => `Transfer ${amount} of NFT #${id} of ${scene.to} ${route(scene, from, to)}`,
  ),
  erc1155<[Address, Address, bigint[], bigint[]]>(
    "safeBatchTransferFrom(address,address,uint256[],uint256[],bytes)",
    ([from, to, ids, amounts], scene) => ({
      sentence: `Transfer NFTs of ${scene.to} ${route(scene, from, to)}`,
      details: ids.map((id, index) => `${amounts[index] ?? "No amount"} of #${id}`),
    }),
  ),

  weth("deposit()", (_, scene) =>
    isWrappedCoin(scene) ? `Wrap into ${scene.words.token(scene.to)}` : `Deposit into ${scene.to}`,
  ),
  weth<[bigint]>("withdraw(uint256)", ([amount], scene) =>
    isWrappedCoin(scene)
      ? `Unwrap ${scene.words.amount(amount, scene.to)}`
      : `Withdraw ${baseUnits(amount)} from ${scene.to}`,
  ),

  permit2<[Address, Address, bigint, bigint]>(
    "approve(address,address,uint160,uint48)",
    ([token, spender, amount, expiration], scene) =>
      `Let ${permitWords(scene.words, spender, [token, amount, expiration, 0n])}${inPermit2(scene)}`,
  ),
  permit2<[Address, [PermitDetails, Address], Hex]>(
    `permit(address,(${PERMIT_DETAILS},address,uint256),bytes)`,
    ([owner, [details, spender]], scene) =>
      `Use a permit signed by ${scene.words.party(owner)}, which lets ${permitWords(scene.words, spender, details)}${inPermit2(scene)}`,
  ),
  permit2<[Address, [PermitDetails[], Address], Hex]>(
    `permit(address,(${PERMIT_DETAILS}[],address,uint256),bytes)`,
    ([owner, [batch, spender]], scene) => ({
      sentence: `Use permits signed by ${scene.words.party(owner)}${inPermit2(scene)}`,
      details: batch.map((details) => `Let ${permitWords(scene.words, spender, details)}`),
    }),
  ),
  permit2<Permit2Transfer>(
    "transferFrom(address,address,uint160,address)",
    (transfer, scene) => `${permit2Transfer(transfer, scene)} through Permit2${inPermit2(scene)}`,
  ),
  permit2<[Permit2Transfer[]]>("transferFrom((address,address,uint160,address)[])", ([transfers], scene) => ({
    sentence: `Transfer tokens through Permit2${inPermit2(scene)}`,
    details: transfers.map((transfer) => permit2Transfer(transfer, scene)),
  })),
  permit2<[[Address, Address][]]>("lockdown((address,address)[])", ([pairs], scene) => ({
    sentence: `Take back allowances in Permit2${inPermit2(scene)}`,
    details: pairs.map(([token, spender]) => `That of ${spender} for ${scene.words.token(token)}`),
  })),
];
