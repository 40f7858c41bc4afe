import { listedTokens } from "@clavion/chain";
import { DEFAULT_POLICY } from "@clavion/policy";
import { ClavionError, durationText, waitMs } from "@clavion/types/internal";
import { type GrantView, grantsApi } from "@clavion/types/internal/api/grants";
import { policyApi } from "@clavion/types/internal/api/policy";
import { policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import type { WalletView } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import { grantFromFlags } from "../grants/flags.js";
import type { Session } from "./session.js";

const APPROVAL_WINDOW = "12h";

interface Spender {
  readonly client: { readonly id: string; readonly name: string };
  readonly wallet: WalletView;
  readonly chainId: number;
}

/** Such as `20 USDC`, `0.01 ETH a day` or `100 USDC/7d`. Undefined for none. */
export function readBudget(text: string): { asset: string; limit: string } | undefined {
  if (/^(none|no|n|0)$/i.test(text.trim())) return undefined;
  const [, amount, asset, window = "24h"] =
    /^(\d+(?:\.\d+)?)(?: +|(?=[a-df-wyz]|eth))([a-z][\w.]*|0x[0-9a-f]{40})(?: (?:a|per) day| ?\/ ?(?:day|(\d+\w)))?$/i.exec(
      text.trim(),
    ) ?? [];
  if (/^(usd|dollars?)$/i.test(asset ?? "")) {
    throw new ClavionError(
      "bad_request",
      'Name a token, such as "20 USDC". For a budget in dollars, see `clavion grant add`.',
    );
  }
  if (amount && asset) return { asset, limit: `${amount}/${window}` };
  throw new ClavionError(
    "bad_request",
    'A budget is an amount and its asset, such as "20 USDC" or "100 USDC/7d", or none.',
  );
}

export async function setUpBudget(
  session: Session,
  { client, wallet, chainId }: Spender,
): Promise<GrantView | undefined> {
  const { operator, flags, dialogue } = session;
  const { grants } = await call(operator, grantsApi.list, { query: { client: client.id, status: "active" } });
  const isHere = (grant: GrantView): boolean => (grant.covers ?? [grant]).some((part) => part.chainId === chainId);
  const earlier = grants.find((grant) => grant.wallet.address === wallet.address && isHere(grant));
  if (earlier) {
    dialogue.say(`${earlier.sentence}\nThat stays as it is; \`clavion grant\` changes it.`);
    return earlier;
  }
  const tokens = listedTokens(chainId);
  const example = tokens.some(({ symbol }) => symbol === "USDC") ? "20 USDC" : `0.01 ${tokens[0]?.symbol ?? "ETH"}`;
  if (flags.budget === undefined && dialogue.interactive) {
    dialogue.say(`Within a budget, ${client.name} pays anyone without asking you.`);
  }
  const grant = await dialogue.untilRight(flags.budget, async () => {
    const budget = readBudget(flags.budget ?? (await dialogue.ask(`Budget for a day, such as ${example}`, "none")));
    if (!budget) return undefined;
    const terms = { client: client.id, wallet: wallet.address, chain: String(chainId), onExceed: "ask" };
    const body = grantFromFlags({ ...terms, asset: budget.asset, limit: [budget.limit] });
    return call(operator, grantsApi.create, { body });
  });
  dialogue.say(grant?.sentence ?? "No budget: every payment waits for you.");
  dialogue.warn(grant?.warnings ?? []);
  return grant;
}

/** Once only, and never over an operator's own choice, unless a flag says so. */
export async function setUpApprovalWindow({ operator, flags, dialogue, progress }: Session): Promise<void> {
  let { policy, path } = await call(operator, policyApi.get, {});
  const isUntouched = policy.approvalWindow === DEFAULT_POLICY.approvalWindow && !progress.notes().approvalWindowSet;
  const value = flags.approvalWindow ?? (isUntouched ? APPROVAL_WINDOW : undefined);
  if (value !== undefined && !path) {
    const body = { key: "approvalWindow", value, was: policy.approvalWindow };
    ({ policy } = await call(operator, policyKeysApi.set, { body }));
  }
  if (!path) progress.note({ approvalWindowSet: true });
  dialogue.say(`A payment that needs your approval waits ${durationText(waitMs(policy.approvalWindow))} for it.`);
  if (path && value !== undefined && value !== policy.approvalWindow) {
    dialogue.say(`To change that, put "approvalWindow": "${value}" in ${path}, and run \`clavion policy reload\`.`);
  }
}
