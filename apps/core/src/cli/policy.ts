import { inertText } from "@clavion/types/internal";
import { type FreezeState, type PolicyChange, type PolicyState, policyApi } from "@clavion/types/internal/api/policy";
import { type PolicyEdit, policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { call } from "@clavion/types/internal/client";
import { Option } from "commander";
import { formatTime } from "../services/time.js";
import { type Commands, type Outcome, printing } from "./command.js";
import { operatorClient } from "./identity/sign-in.js";
import { table } from "./table.js";

function describeChanges(changes: readonly PolicyChange[]): string {
  return changes.map(({ key, text }) => `  ${key}: ${text}`).join("\n");
}

function describeState({ policy, path, acceptedAt, acceptedBy, pending, fileError }: PolicyState): string {
  return [
    JSON.stringify(policy, null, 2),
    acceptedAt === undefined
      ? "Not in force until the first unseal."
      : `Accepted ${formatTime(acceptedAt)} (${acceptedBy}).`,
    !path && "The daemon has no policy file. Change a key with `clavion policy set KEY VALUE`.",
    fileError,
    pending.length > 0 && `${path} differs. \`clavion policy reload\` would change:\n${describeChanges(pending)}`,
  ]
    .filter(Boolean)
    .join("\n");
}

function describeFreeze({ frozen, reason, by, since, warning }: FreezeState): string {
  if (!frozen) return "Signing is not frozen.";
  const when = since === undefined ? "" : ` since ${formatTime(since)}, by ${by}`;
  return `Signing is frozen${when}${reason ? `: ${reason}` : "."}\n${warning ? `${warning}\n` : ""}An operator lifts it with \`clavion unfreeze\`.`;
}

async function edit(body: PolicyEdit): Promise<Outcome> {
  const json = await call(await operatorClient(), policyKeysApi.set, { body });
  const unchanged = "The policy says so already; nothing changed.";
  return { json, text: json.changes.length > 0 ? `Now in force:\n${describeChanges(json.changes)}` : unchanged };
}

async function listKeys(): Promise<Outcome> {
  const json = await call(await operatorClient(), policyKeysApi.list, {});
  const shown = json.keys.filter(({ key, value }) => value !== "" || !key.startsWith("chains."));
  const rows = shown.map(({ key, value, description = "" }) => [key, inertText(value, 44), description]);
  const byChain = "The fee caps and the threshold can also be set for one chain, as in chains.137.maxFeePerTxWei.";
  return { json, text: `${table(["KEY", "VALUE", "MEANING"], rows, "")}\n${byChain}` };
}

export const policyCommands: Commands = (program) => {
  const policy = program.command("policy").description("show or change the rules that bind every payment");

  printing(
    policy.command("check <file>").description("validate a policy file and print the effective policy"),
    async (file: string) => {
      const { readPolicyFile } = await import("@clavion/policy");
      const json = await readPolicyFile(file);
      return { json, text: JSON.stringify(json, null, 2) };
    },
  );

  printing(policy.command("show").description("print the policy in force, and how the file differs"), async () => {
    const json = await call(await operatorClient(), policyApi.get, {});
    return { json, text: describeState(json) };
  });

  printing(policy.command("keys").description("list the policy's keys, with their values"), listKeys);

  printing(
    policy
      .command("set")
      .description("change one key, where no policy file is named")
      .argument("<key>", "such as maxTxPerHour; see `clavion policy keys`")
      .argument("<value>", "a list takes commas, and [] is the empty one")
      .addOption(new Option("--add", "add these entries to a list").conflicts("remove"))
      .option("--remove", "remove these entries from a list"),
    (key: string, value: string, flags: { add?: boolean; remove?: boolean }) =>
      edit({ key, value, entries: (["add", "remove"] as const).find((flag) => flags[flag]) }),
  );

  printing(policy.command("unset <key>").description("put one key back to its default"), (key: string) =>
    edit({ key, value: null }),
  );

  printing(policy.command("reload").description("put the changed policy file in force"), async () => {
    const json = await call(await operatorClient(), policyApi.reload, { body: {} });
    const text =
      json.changes.length > 0
        ? `Now in force:\n${describeChanges(json.changes)}`
        : "The file is in force; nothing changed.";
    return { json, text };
  });

  printing(
    program
      .command("freeze")
      .description("stop all payments at once")
      .option("--reason <text>", "shown to whoever is refused"),
    async ({ reason }: { reason?: string }) => {
      const json = await call(await operatorClient(), policyApi.freeze, { body: { reason } });
      return { json, text: describeFreeze(json) };
    },
  );

  printing(program.command("unfreeze").description("lift the freeze"), async () => {
    const json = await call(await operatorClient(), policyApi.unfreeze, {});
    return { json, text: describeFreeze(json) };
  });
};
