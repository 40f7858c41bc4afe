const EXPLORERS: ReadonlyMap<number, string> = new Map([
  [1, "etherscan.io"],
  [10, "optimistic.etherscan.io"],
  [137, "polygonscan.com"],
  [8453, "basescan.org"],
  [42161, "arbiscan.io"],
  [80002, "amoy.polygonscan.com"],
  [84532, "sepolia.basescan.org"],
  [421614, "sepolia.arbiscan.io"],
  [11155111, "sepolia.etherscan.io"],
  [11155420, "optimism-sepolia.blockscout.com"],
]);

/**
 * A transaction's page, on a built-in chain. Only a well-formed hash reaches a link. The devnet borrows a real chain's
 * id, so its daemon's `dev` must be passed on.
 */
export function explorerLink(chainId: number, hash: string, { dev }: { dev: boolean }): string | undefined {
  const host = EXPLORERS.get(chainId);
  if (dev || !host || !/^0x[0-9a-fA-F]{64}$/.test(hash)) return undefined;
  return `https://${host}/tx/${hash}`;
}
