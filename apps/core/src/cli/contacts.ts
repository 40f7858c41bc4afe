import { chainName, inertText } from "@clavion/types/internal";
import { type ContactView, contactsApi } from "@clavion/types/internal/api/contacts";
import { call } from "@clavion/types/internal/client";
import { type Commands, printing } from "./command.js";
import { operatorClient } from "./identity/sign-in.js";
import { table } from "./table.js";

function where({ address, chainId }: ContactView): string {
  return chainId === undefined ? address : `${address} on ${chainName(chainId)} only`;
}

function bullets(lines: readonly string[]): string {
  return lines.map((line) => `  ${inertText(line)}`).join("\n");
}

export const contactCommands: Commands = (program) => {
  const contact = program.command("contact").description("manage names for the addresses that you pay");

  printing(
    contact
      .command("add")
      .description("add a name for an address, for orders, grants and cards")
      .argument("<name>", "one word, such as alice or acme-payroll")
      .argument("<address>", "0x…, or with the only chain that it is for, such as base:0x…"),
    async (name: string, address: string) => {
      const json = await call(await operatorClient(), contactsApi.add, { body: { name, address } });
      const text = `${inertText(json.name)} is ${where(json)}.\nAgents can now ask to pay it by that name. It gives them no right to.`;
      return { json, text };
    },
  );

  printing(contact.command("list").description("list the contacts"), async () => {
    const json = await call(await operatorClient(), contactsApi.list);
    const rows = json.contacts.map(({ name, address, chainId }) => [
      name,
      address,
      chainId ? chainName(chainId) : "any",
    ]);
    const listing = table(["NAME", "ADDRESS", "CHAIN"], rows, "No contacts. Add one: clavion contact add NAME ADDRESS");
    if (json.damaged.length === 0) return { json, text: listing };
    const damage = `These fail their check, and no name works until \`clavion contact repair\` drops them:\n${bullets(json.damaged)}`;
    return { json, text: rows.length > 0 ? `${listing}\n\n${damage}` : damage, failed: true };
  });

  printing(contact.command("remove <name>").description("forget a name"), async (name: string) => {
    const json = await call(await operatorClient(), contactsApi.remove, { params: { name } });
    const text = `Removed ${inertText(json.name)}, which was ${where(json)}.\nA grant or a request that has this address keeps it.`;
    return { json, text };
  });

  printing(contact.command("repair").description("drop the contacts that were changed outside Clavion"), async () => {
    const json = await call(await operatorClient(), contactsApi.repair);
    if (json.dropped.length === 0) return { json, text: "All contacts pass their check." };
    return {
      json,
      text: `Dropped:\n${bullets(json.dropped)}\nAdd again those that you need, from a source that you trust.`,
    };
  });
};
