import type { Commands } from "../command.js";
import type { SetupFlags } from "./session.js";

export const setupCommands: Commands = (program) => {
  program
    .command("setup")
    .summary("set up a wallet, a chain and an agent, step by step")
    .description("set up a wallet, a chain, a backup, an agent, its budget and a service; what is done already is kept")
    .option("--wallet <wallet>", "the wallet to use, or the label of the first (default: main)")
    .option("--chain <name|id>", "the chain to pay on (default: base)")
    .option("--rpc-url-file <file>", "a file that holds its RPC URL; - is stdin")
    .option("--backup <folder>", "where the backup goes (default: your home folder)")
    .option("--no-backup", "make none")
    .option("--host <host>", "claude-desktop, claude-code, cursor, other or none")
    .option("--budget <amount>", 'what it may spend unasked in a day, such as "20 USDC", or "100 USDC/7d"; or none')
    .option("--approval-window <time>", "how long a request waits for you (default: 12h)")
    .option("--service", "write a systemd or launchd unit for this user, and start it")
    .option("--no-service", "write none")
    .option("--no-input", "ask nothing, as without a terminal: no host, budget or service without its flag")
    .option("--json", "ask nothing, and print one JSON value")
    .action(async (flags: SetupFlags) => (await import("./run.js")).setUp(flags));
};
