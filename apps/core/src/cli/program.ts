import { Command } from "commander";
import { VERSION } from "../services/version.js";
import { approvalCommands } from "./approvals/commands.js";
import { auditCommands } from "./audit/commands.js";
import { chainCommands } from "./chains/commands.js";
import { connectCommands } from "./connect/commands.js";
import { contactCommands } from "./contacts.js";
import { devCommands } from "./dev/commands.js";
import { operationsCommands } from "./doctor/commands.js";
import { grantCommands } from "./grants/commands.js";
import { groupByTask } from "./help.js";
import { identityCommands } from "./identity/commands.js";
import { lifecycleCommands } from "./lifecycle.js";
import { outboxCommands } from "./outbox.js";
import { ownerCommands } from "./owner/commands.js";
import { policyCommands } from "./policy.js";
import { setupCommands } from "./setup/commands.js";
import { skillCommands } from "./skills/commands.js";
import { storageCommands } from "./storage/commands.js";
import { tlsCommands } from "./tls.js";
import { vaultCommands } from "./vault/commands.js";
import { walletCommands } from "./wallets/commands.js";

const COMMANDS = [
  devCommands,
  setupCommands,
  vaultCommands,
  lifecycleCommands,
  walletCommands,
  chainCommands,
  identityCommands,
  connectCommands,
  approvalCommands,
  grantCommands,
  ownerCommands,
  contactCommands,
  policyCommands,
  skillCommands,
  outboxCommands,
  auditCommands,
  tlsCommands,
  storageCommands,
  operationsCommands,
];

export function createProgram(): Command {
  const program = new Command("clavion")
    .description("Lets AI agents spend from EVM wallets without holding keys")
    .version(VERSION, "-V, --version", "print the version")
    .helpOption("-h, --help", "show this help")
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  groupByTask(program);
  return program;
}
