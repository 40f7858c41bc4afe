import type { Devnet } from "@clavion/devnet";
import { ZERO_ADDRESS } from "@clavion/types/internal";
import { erc20Abi, parseUnits } from "viem";
import { ADMIN, type Artifact, type Contract, contractAt, deploy, require } from "./deploying.js";

const RESERVES = [
  { symbol: "USDC", decimals: 6, dollars: "1", liquidity: "1000000" },
  { symbol: "WETH", decimals: 18, dollars: "2500", liquidity: "1000" },
] as const;

// In basis points: the loan to value, the liquidation threshold and the liquidator's bonus.
const COLLATERAL = [7500, 8000, 10_500];
// Optimal use, then a base and two slopes for the variable rate, then the five terms of the unused stable rate.
const RATES = ["0.8", "0", "0.04", "0.6", "0", "0", "0", "0", "0.2"].map((rate) => parseUnits(rate, 27));

interface Reserve {
  aToken: Contract;
  /** For variable-rate debt, which is interest rate mode 2. It has `approveDelegation` and `borrowAllowance`. */
  debtToken: Contract;
}

export interface Aave {
  pool: Contract;
  USDC: Reserve;
  WETH: Reserve;
}

function artifactAt(path: string): Artifact & { linkReferences: Record<string, Record<string, { start: number }[]>> } {
  return require(`@aave/core-v3/artifacts/contracts/${path}.sol/${path.split("/").at(-1)}.json`);
}

/** Deploys a contract after the libraries that it links to, and each of those once. */
function linker(devnet: Devnet) {
  const libraries = new Map<string, Contract>();
  return async function deployLinked(path: string, ...args: unknown[]): Promise<Contract> {
    const artifact = artifactAt(path);
    let code: string = artifact.bytecode.slice(2);
    for (const [name, places] of Object.values(artifact.linkReferences).flatMap(Object.entries)) {
      const library = libraries.get(name) ?? (await deployLinked(`protocol/libraries/logic/${name}`));
      libraries.set(name, library);
      for (const { start } of places) {
        code = code.slice(0, 2 * start) + library.address.slice(2) + code.slice(2 * start + 40);
      }
    }
    return deploy(devnet, { abi: artifact.abi, bytecode: `0x${code}` }, ...args);
  };
}

/** Aave v3 with USDC and WETH to supply and borrow, at fixed prices from Aave's own mock oracle. */
export async function deployAave(devnet: Devnet): Promise<Aave> {
  const deployLinked = linker(devnet);
  const provider = await deployLinked("protocol/configuration/PoolAddressesProvider", "devnet", ADMIN);
  await provider.send(ADMIN, "setACLAdmin", ADMIN);
  const roles = await deployLinked("protocol/configuration/ACLManager", provider.address);
  await provider.send(ADMIN, "setACLManager", roles.address);
  await roles.send(ADMIN, "addPoolAdmin", ADMIN);
  const oracle = await deployLinked("mocks/oracle/PriceOracle");
  await provider.send(ADMIN, "setPriceOracle", oracle.address);

  async function behindProxy(name: string, ...args: unknown[]): Promise<Contract> {
    const implementation = await deployLinked(`protocol/pool/${name}`, ...args);
    await provider.send(ADMIN, `set${name}Impl`, implementation.address);
    return contractAt(devnet, await provider.read(`get${name}`), implementation.abi);
  }
  const pool = await behindProxy("Pool", provider.address);
  const configurator = await behindProxy("PoolConfigurator");
  const rates = await deployLinked("protocol/pool/DefaultReserveInterestRateStrategy", provider.address, ...RATES);
  const aToken = await deployLinked("protocol/tokenization/AToken", pool.address);
  const stableDebt = await deployLinked("protocol/tokenization/StableDebtToken", pool.address);
  const variableDebt = await deployLinked("protocol/tokenization/VariableDebtToken", pool.address);

  async function openReserve({ symbol, decimals, dollars, liquidity }: (typeof RESERVES)[number]): Promise<Reserve> {
    const asset = devnet.tokens[symbol];
    const reserve = {
      aTokenImpl: aToken.address,
      stableDebtTokenImpl: stableDebt.address,
      variableDebtTokenImpl: variableDebt.address,
      underlyingAssetDecimals: decimals,
      interestRateStrategyAddress: rates.address,
      underlyingAsset: asset,
      treasury: ADMIN,
      incentivesController: ZERO_ADDRESS,
      aTokenName: `Aave ${symbol}`,
      aTokenSymbol: `a${symbol}`,
      variableDebtTokenName: `Aave variable debt ${symbol}`,
      variableDebtTokenSymbol: `variableDebt${symbol}`,
      stableDebtTokenName: `Aave stable debt ${symbol}`,
      stableDebtTokenSymbol: `stableDebt${symbol}`,
      params: "0x",
    };
    await oracle.send(ADMIN, "setAssetPrice", asset, parseUnits(dollars, 8));
    await configurator.send(ADMIN, "initReserves", [reserve]);
    await configurator.send(ADMIN, "configureReserveAsCollateral", asset, ...COLLATERAL);
    await configurator.send(ADMIN, "setReserveBorrowing", asset, true);

    const amount = parseUnits(liquidity, decimals);
    await devnet.mint(asset, ADMIN, amount);
    await contractAt(devnet, asset, erc20Abi).send(ADMIN, "approve", pool.address, amount);
    await pool.send(ADMIN, "supply", asset, amount, ADMIN, 0);
    const { aTokenAddress, variableDebtTokenAddress } = await pool.read("getReserveData", asset);
    return {
      aToken: contractAt(devnet, aTokenAddress, aToken.abi),
      debtToken: contractAt(devnet, variableDebtTokenAddress, variableDebt.abi),
    };
  }
  return { pool, USDC: await openReserve(RESERVES[0]), WETH: await openReserve(RESERVES[1]) };
}
