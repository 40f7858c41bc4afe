import type { WalletView } from "./wallets.js";

/** Those that a name means, in any case. An address or an id wins over a label, which several wallets may share. */
export function walletsNamed<Wallet extends WalletView>(
  wallets: readonly Wallet[],
  name: string | undefined,
): Wallet[] {
  if (name === undefined) return [...wallets];
  const is = (value: string | null): boolean => value?.toLowerCase() === name.trim().toLowerCase();
  const exact = wallets.filter(({ id, address }) => is(id) || is(address));
  return exact.length > 0 ? exact : wallets.filter(({ label }) => is(label));
}
