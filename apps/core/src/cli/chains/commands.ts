import { type Commands, printing } from "../command.js";

const actions = () => import("./actions.js");

export const chainCommands: Commands = (program) => {
  const chain = program.command("chain").description("add, list and remove the chains' RPC URLs");
  printing(
    chain
      .command("add")
      .summary("try a chain's RPC URL, and store it")
      .description("try a chain's RPC URL, and store it encrypted; it is read from a hidden prompt or stdin")
      .argument("<chain>", "a name, such as base, or an id"),
    async (name: string) => (await actions()).add(name),
  );
  printing(chain.command("list").description("list the chains, and how their providers answer"), async () =>
    (await actions()).list(),
  );
  printing(
    chain
      .command("remove")
      .description("wipe a chain's stored RPC URLs")
      .argument("<chain>", "a name or an id")
      .option("--force", "even with payments in flight, which then wait for a new URL"),
    async (name: string, { force = false }: { force?: boolean }) => (await actions()).remove(name, force),
  );
};
