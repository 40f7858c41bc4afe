import { type Chain, isRefusal, isThrottle, type Rpc, readBalance, readFees, worstCaseFeeWei } from "@clavion/chain";
import type { Wallet } from "@clavion/signer";
import { coinOf, formatAmount } from "@clavion/types/internal";
import { duration, type Finding, failure, ok, problem, warning } from "./finding.js";

/** About what a token transfer takes. */
const PAYMENT = { gas: 65_000n, dataBytes: 68 };
const FEW_PAYMENTS = 10n;
const MAX_AHEAD_MS = 30_000;
const MAX_BEHIND_MS = 60_000;
const SET_CLOCK = "set this machine's clock (timedatectl set-ntp true): deadlines and budget windows go by it.";

async function checkSimulation(provider: Rpc, name: string): Promise<Finding> {
  const nobody = `0x${"0".repeat(40)}`;
  const blockStateCalls = [{ calls: [{ from: nobody, to: nobody }] }];
  try {
    await provider.request("eth_simulateV1", [{ blockStateCalls, traceTransfers: true }, "latest"]);
    return ok("simulation", `${name} has eth_simulateV1.`);
  } catch (error) {
    if (isThrottle(error)) {
      const unknown = `${name} is rate limiting, so eth_simulateV1 could not be tried.`;
      return warning("simulation", unknown, "Run this again later, or add a second URL.");
    }
    return warning(
      "simulation",
      `${name} ${isRefusal(error, "unsupported") ? "lacks" : "failed at"} eth_simulateV1, so a transaction's effects can't be seen through it.`,
      "Use a provider that has it. Clavion otherwise falls back to eth_call, and tells the approver.",
    );
  }
}

function checkClock(blockTime: number, chain: Chain, name: string): Finding {
  const age = Date.now() - blockTime;
  if (age < -MAX_AHEAD_MS) {
    return problem(
      "clock",
      `The latest block of ${name} is ${duration(age)} ahead of this machine's clock.`,
      `Unless this is a test chain, ${SET_CLOCK}`,
    );
  }
  if (age <= MAX_BEHIND_MS + 2 * chain.blockTimeMs)
    return ok("clock", `The latest block of ${name} agrees with this machine's clock.`);
  return warning(
    "clock",
    `The latest block of ${name} is ${duration(age)} old by this machine's clock.`,
    `If the provider lags, use another. If not, ${SET_CLOCK}`,
  );
}

async function checkProvider(chain: Chain, provider: Rpc, index: number): Promise<Finding[]> {
  const name = chain.providers.length > 1 ? `${chain.name} (URL ${index + 1})` : chain.name;
  const remedy = `Check URL ${index + 1} in ${chain.urlSetting}, and its API key.`;
  let block: { number?: unknown; timestamp?: unknown } | null;
  try {
    block = await provider.request("eth_getBlockByNumber", ["latest", false]);
  } catch (error) {
    const fault = chain.health()[index]?.problem;
    if (!fault) return [failure("rpc", error, remedy)];
    const ofProxy =
      fault.includes("HTTPS_PROXY") && "Check HTTPS_PROXY and its password, or name the host in NO_PROXY.";
    return [problem("rpc", `The provider of ${name} ${fault}.`, ofProxy || remedy)];
  }
  const [number, timestamp] = [Number(block?.number), Number(block?.timestamp)];
  if (Number.isNaN(number + timestamp)) return [problem("rpc", `The provider of ${name} has no latest block.`, remedy)];
  return [
    ok("rpc", `${name} answers as chain ${chain.id}, at block ${number}, in ${chain.health()[index]?.latencyMs} ms.`),
    checkClock(timestamp * 1000, chain, name),
    await checkSimulation(provider, name),
  ];
}

async function checkGas(chain: Chain, wallets: readonly Wallet[]): Promise<Finding[]> {
  const fee = worstCaseFeeWei(await readFees(chain, PAYMENT), PAYMENT.gas);
  const check = async ({ address, label }: Wallet): Promise<Finding> => {
    const balance = await readBalance(chain, "ETH", address);
    const holds = `${address}${label ? ` (${label})` : ""} has ${formatAmount(balance, 18)} ${coinOf(chain.id).symbol} on ${chain.name}`;
    if (balance > 0n && balance >= fee * FEW_PAYMENTS) return ok("gas", `${holds}.`);
    const enough = balance > fee ? `enough for about ${balance / fee} payments` : "too little for a payment's fee";
    return warning(
      "gas",
      `${holds}, ${enough}.`,
      `If it is to pay on ${chain.name}, send it ${coinOf(chain.id).symbol} there.`,
    );
  };
  return Promise.all(wallets.map(check));
}

export async function checkChain(chain: Chain, wallets: readonly Wallet[]): Promise<Finding[]> {
  const findings = (
    await Promise.all(chain.providers.map((provider, index) => checkProvider(chain, provider, index)))
  ).flat();
  if (wallets.length === 0 || !findings.some(({ check, level }) => check === "rpc" && level === "ok")) return findings;
  const gas = await checkGas(chain, wallets).catch((error: unknown) => [
    failure("gas", error, `Check ${chain.urlSetting}.`),
  ]);
  return [...findings, ...gas];
}
