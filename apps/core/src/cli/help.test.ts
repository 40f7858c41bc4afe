import { expect, test } from "vitest";
import { createProgram } from "./program.js";

const everyCommand = (parent) => parent.commands.flatMap((command) => [command, ...everyCommand(command)]);
const pathOf = (command) => (command.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name());

test("--help groups the commands by task, each on one line of a narrow terminal", () => {
  const program = createProgram().configureOutput({ getOutHelpWidth: () => 80 });
  expect(program.helpInformation()).toMatchInlineSnapshot(`
    "Usage: clavion [options] [command]

    Lets AI agents spend from EVM wallets without holding keys

    Options:
      -V, --version               print the version
      -h, --help                  show this help

    Get started:
      setup [options]             set up a wallet, a chain and an agent, step by
                                  step
      dev [options]               try Clavion on a local chain with play money
      init [options]              create the vault and the first operator
      chain                       add, list and remove the chains' RPC URLs
      start                       run the daemon
      console [options]           print a one-time link that signs a browser in

    Keep the keys:
      unseal [options]            open the vault, so that the daemon can sign
      seal [options]              wipe the keys from every node's memory
      key                         create, import and list wallets
      vault                       change the vault's passphrase or root key

    Let agents and people in:
      connect                     set up an MCP host, OpenClaw, ElizaOS or Telegram
      client                      manage the programs that may ask for payments
      pairing                     answer the programs that ask to become clients
      operator                    manage the people who approve and administer
      skill                       write, register and run sandboxed programs
      tls                         connect other machines, and manage the certificate

    Control spending:
      approvals                   answer the payments that wait for a person
      grant                       let a client spend within limits without asking
      policy                      show or change the rules that bind every payment
      freeze [options]            stop all payments at once
      unfreeze [options]          lift the freeze

    Move your own funds:
      send <amount> <asset> <to>  make a payment of your own, in a freeze too
      allowances                  list and revoke the allowances that Clavion gave
      contact                     manage names for the addresses that you pay

    See what is happening:
      status [options]            show whether the daemon can sign
      outbox                      list, speed up and cancel signed transactions
      audit                       verify and export the audit log
      doctor [options]            check the installation, and say what to mend

    Look after the data:
      backup [options] [path]     write all data to one file
      restore [options] <file>    put a backup in place
      move-to-postgres [options]  move the database from SQLite to PostgreSQL

    Learn more:
      help [command]              show how to use a command
    "
  `);
});

const VERBS =
  `add admit announce answer approve ask change check connect create deny drop encrypt enrol forget hash import invite let lift
  list make manage move open print put recover refuse replace revoke run send set show shut sign start stop try validate verify
  wipe write`.split(/\s+/);

test("every command, at any depth, is described as an order: a verb in lower case, and no full stop", () => {
  const commands = everyCommand(createProgram());
  expect(commands.length).toBeGreaterThan(70);
  const isOrder = (text) => VERBS.includes(text.split(/[ ,]/)[0]) && !text.endsWith(".");
  const odd = commands.filter((command) => !isOrder(command.description()));
  expect(odd.map((command) => `${pathOf(command)}: ${command.description()}`)).toEqual([]);
});

test("every option is described, with no capital to start and no full stop", () => {
  const odd = everyCommand(createProgram()).flatMap((command) =>
    command.options
      .filter(({ hidden, description }) => !hidden && !/^[^A-Z].*[^.]$/.test(description))
      .map(({ flags }) => `${pathOf(command)} ${flags}`),
  );
  expect(odd).toEqual([]);
});
