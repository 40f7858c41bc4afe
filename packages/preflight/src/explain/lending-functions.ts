import { type Address, MAX_UINT256 } from "@clavion/types/internal";
import { isUnlimited } from "../amounts.js";
import { functionsOf, type Scene, type StandardFunction } from "./standard.js";
import { baseUnits } from "./wording.js";

export const VAULT_INTERFACE = "ERC-4626";

const vault = functionsOf(VAULT_INTERFACE);
const pool = functionsOf("Aave's pool");
const debtToken = functionsOf("Aave's debt token");

function assets(amount: bigint, { words, vaultAsset }: Scene): string {
  return vaultAsset ? words.amount(amount, vaultAsset) : `${baseUnits(amount)} of its asset`;
}

function sharesOf(owner: Address, { words, wallet }: Scene): string {
  return owner === wallet ? "" : `, out of the shares of ${words.party(owner)}`;
}

/** Aave reads the largest number as "all of it". */
function amountOrAll(amount: bigint, asset: Address, { words }: Scene): string {
  return amount === MAX_UINT256 ? `all ${words.token(asset)}` : words.amount(amount, asset);
}

function supply([asset, amount, onBehalfOf]: readonly [Address, bigint, Address], { words, to }: Scene): string {
  return `Supply ${words.amount(amount, asset)} to the lending pool ${to}, for ${words.beneficiary(onBehalfOf)}`;
}

function repay([asset, amount, , debtor]: readonly [Address, bigint, bigint, Address], scene: Scene): string {
  return `Repay ${amountOrAll(amount, asset, scene)} that ${scene.words.beneficiary(debtor)} owes to the lending pool ${scene.to}`;
}

export const LENDING_FUNCTIONS: readonly StandardFunction[] = [
  vault<[bigint, Address]>(
    "deposit(uint256,address)",
    ([amount, receiver], scene) =>
      `Deposit ${assets(amount, scene)} into the vault ${scene.to}, with the shares going to ${scene.words.beneficiary(receiver)}`,
  ),
  vault<[bigint, Address]>(
    "mint(uint256,address)",
    ([shares, receiver], { words, to }) =>
      `Pay the vault for shares of ${words.amount(shares, to)}, which go to ${words.beneficiary(receiver)}`,
  ),
  vault<[bigint, Address, Address]>(
    "withdraw(uint256,address,address)",
    ([amount, receiver, owner], scene) =>
      `Withdraw ${assets(amount, scene)} from the vault ${scene.to} to ${scene.words.beneficiary(receiver)}${sharesOf(owner, scene)}`,
  ),
  vault<[bigint, Address, Address]>(
    "redeem(uint256,address,address)",
    ([shares, receiver, owner], scene) =>
      `Redeem vault shares of ${scene.words.amount(shares, scene.to)}${sharesOf(owner, scene)}, with the proceeds going to ${scene.words.beneficiary(receiver)}`,
  ),

  pool("supply(address,uint256,address,uint16)", supply),
  pool("deposit(address,uint256,address,uint16)", supply),
  pool("supplyWithPermit(address,uint256,address,uint16,uint256,uint8,bytes32,bytes32)", supply),
  pool<[Address, bigint, Address]>(
    "withdraw(address,uint256,address)",
    ([asset, amount, recipient], scene) =>
      `Withdraw ${amountOrAll(amount, asset, scene)} from the lending pool ${scene.to} to ${scene.words.beneficiary(recipient)}`,
  ),
  pool<[Address, bigint, bigint, bigint, Address]>(
    "borrow(address,uint256,uint256,uint16,address)",
    ([asset, amount, , , debtor], { words, to }) =>
      `Borrow ${words.amount(amount, asset)} from the lending pool ${to}, as a debt that ${words.party(debtor)} owes with interest`,
  ),
  pool("repay(address,uint256,uint256,address)", repay),
  pool("repayWithPermit(address,uint256,uint256,address,uint256,uint8,bytes32,bytes32)", repay),
  pool<[Address, bigint]>(
    "repayWithATokens(address,uint256,uint256)",
    ([asset, amount], scene) =>
      `Repay ${amountOrAll(amount, asset, scene)} to the lending pool ${scene.to}, out of what this wallet has supplied`,
  ),
  pool<[Address, boolean]>(
    "setUserUseReserveAsCollateral(address,bool)",
    ([asset, used], { words, to }) =>
      `${used ? "Use" : "Stop using"} this wallet's ${words.token(asset)} as collateral in the lending pool ${to}`,
  ),
  debtToken<[Address, bigint]>("approveDelegation(address,uint256)", ([delegatee, amount], { words, to }) => {
    if (amount === 0n) return `Stop ${words.party(delegatee)} from borrowing in this wallet's name at ${to}`;
    const debt = isUnlimited(amount) ? `any debt in ${words.token(to)}` : `a debt of ${words.limit(amount, to)}`;
    return `Let ${words.beneficiary(delegatee)} borrow against this wallet's collateral, leaving this wallet ${debt}`;
  }),
];
