import { ClavionError, chainName } from "@clavion/types/internal";
import { type ChainView, chainsApi } from "@clavion/types/internal/api/chains";
import { policyApi } from "@clavion/types/internal/api/policy";
import { policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { call } from "@clavion/types/internal/client";
import { chainNamed, readUrlFile, sendUrls } from "../chains/actions.js";
import { PATIENT } from "../vault/send-secret.js";
import type { Session } from "./session.js";

async function chooseChain({ flags, dialogue }: Session, chains: readonly ChainView[]): Promise<number> {
  if (flags.chain !== undefined) return chainNamed(flags.chain);
  const [first, another] = chains;
  if (first && !another) return first.chainId;
  if (first && !dialogue.interactive) {
    throw new ClavionError("bad_request", "Several chains have a URL. Name one with --chain.");
  }
  if (first) return (await dialogue.choose("Which chain?", chains, ({ name }) => name)).chainId;
  return dialogue.untilRight(undefined, async () =>
    chainNamed(await dialogue.ask("Chain: base, ethereum, arbitrum, optimism, polygon or an id", "base")),
  );
}

async function allow({ operator, dialogue }: Session, chainId: number): Promise<void> {
  await call(operator, policyKeysApi.set, { body: { key: "allowedChains", value: String(chainId), entries: "add" } });
  dialogue.say(`The policy now allows ${chainName(chainId)}.`);
}

async function storeUrls({ operator, flags, dialogue }: Session, chainId: number): Promise<void> {
  const name = chainName(chainId);
  const file = flags.rpcUrlFile;
  if (file === undefined && !dialogue.interactive) {
    throw new ClavionError("bad_request", `${name} needs an RPC URL. Name a file that holds it in --rpc-url-file.`);
  }
  if (file === undefined) {
    dialogue.say(`Clavion reaches ${name} through an RPC provider, or your own node. Its URL is stored encrypted.`);
  }
  const { warnings } = await dialogue.untilRight(file, async () => {
    const text = await (file === undefined
      ? dialogue.askHidden("RPC URL (not shown as you paste it): ")
      : readUrlFile(file));
    return sendUrls(operator, chainId, text);
  });
  dialogue.say(`It answers as ${name} (${chainId}), and is stored.`);
  // The caller sees to allowedChains.
  dialogue.warn(warnings.filter((warning) => !warning.includes("allowedChains")));
}

export async function setUpChain(session: Session): Promise<number> {
  const { operator, flags, dialogue } = session;
  const { chains } = await call(operator, chainsApi.list, { query: { probe: "true" } }, PATIENT);
  const chainId = await chooseChain(session, chains);
  const name = chainName(chainId);
  const providers = chains.find((chain) => chain.chainId === chainId)?.providers;

  if (!providers || flags.rpcUrlFile !== undefined) await storeUrls(session, chainId);
  else if (providers.some(({ headBlock }) => headBlock !== undefined))
    dialogue.say(`${name} has a URL, which answers.`);
  else {
    dialogue.warn([`the provider of ${name} ${providers[0]?.problem ?? "does not answer"}.`]);
    if (await dialogue.confirm("Give another URL?")) await storeUrls(session, chainId);
  }

  const { policy, path } = await call(operator, policyApi.get, {});
  if (policy.allowedChains.includes(chainId)) return chainId;
  if (path) dialogue.warn([`payments on ${name} are denied until ${path} has ${chainId} in allowedChains.`]);
  else if (flags.chain !== undefined || (await dialogue.confirm(`The policy does not allow ${name}. Allow it?`))) {
    await allow(session, chainId);
  } else dialogue.warn([`payments on ${name} are denied until the policy has ${chainId} in allowedChains.`]);
  return chainId;
}
