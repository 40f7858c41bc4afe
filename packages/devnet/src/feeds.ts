import { PriceFeed } from "#contracts";
import { type Rpc, writeSlot } from "./node.js";

/** Puts a stand-in for a Chainlink feed at `address`. Its one round is dated `time`, in seconds. */
export async function placeFeed(rpc: Rpc, address: string, round: { answer: bigint; time: number }): Promise<void> {
  await rpc("anvil_setCode", [address, PriceFeed.runtime]);
  await writeSlot(rpc, address, "0x0", round.answer);
  await writeSlot(rpc, address, "0x1", BigInt(round.time));
}
