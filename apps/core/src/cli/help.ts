import { type Command, Help } from "commander";

/** The commands by task, in the order in which `--help` shows them. */
const TASKS: Record<string, readonly string[]> = {
  "Get started:": ["setup", "dev", "init", "chain", "start", "console"],
  "Keep the keys:": ["unseal", "seal", "key", "vault"],
  "Let agents and people in:": ["connect", "client", "pairing", "operator", "skill", "tls"],
  "Control spending:": ["approvals", "grant", "policy", "freeze", "unfreeze"],
  "Move your own funds:": ["send", "allowances", "contact"],
  "See what is happening:": ["status", "outbox", "audit", "doctor"],
  "Look after the data:": ["backup", "restore", "move-to-postgres"],
};

/** Call it once every command is added. */
export function groupByTask(program: Command): void {
  for (const [heading, names] of Object.entries(TASKS)) {
    for (const command of program.commands) {
      if (names.includes(command.name())) command.helpGroup(heading);
    }
  }
  // Commander shows commands, and their groups, in the order of this list.
  const order = Object.values(TASKS).flat();
  (program.commands as Command[]).sort((a, b) => order.indexOf(a.name()) - order.indexOf(b.name()));
  // The longest term sets the column, and with it whether the descriptions fit a narrow terminal.
  const subcommandTerm = (command: Command): string => {
    const term = new Help().subcommandTerm(command);
    return command.registeredArguments.length > 2 ? term.replace(" [options]", "") : term;
  };
  program.configureHelp({ subcommandTerm });
  program.commandsGroup("Learn more:");
  for (const command of [program, ...program.commands]) {
    if (command.commands.length > 0) command.helpCommand("help [command]", "show how to use a command");
  }
}
