import { describe, expect, test } from "vitest";
import { openTerminal } from "../support/terminal.js";
import { ownWorld, randomAddress, sharedWorld } from "../support/world.js";

const QUESTION = /Approve\? \[y\/n\] ?$/;
const eth = (world, to) => world.intent({ type: "transfer_native", to, amount: "250000000000000000" });

describe("approvals from the command line", () => {
  const world = sharedWorld();
  async function watch(size?) {
    const terminal = openTerminal(
      ["approvals", "watch"],
      { ...world.env, ISCL_API_TOKEN: world.tokens.approver },
      size,
    );
    await terminal.shows("Waiting for requests");
    return terminal;
  }
  const stateOf = async (intent) => (await world.client.getIntent(intent.id, { wait: 60 })).state;

  test("list, approve and deny", async () => {
    const to = randomAddress();
    const intents = [eth(world, to), eth(world, to)];
    for (const intent of intents) await world.client.submitIntent(intent);
    const { pending } = (await world.cli(["approvals", "list", "--json"])).json;
    const idOf = (intent) => pending.find(({ summary }) => summary.intentId === intent.id).requestId;
    expect((await world.cli(["approvals", "approve", idOf(intents[0])])).stdout).toBe(
      `Approved: Send 0.25 ETH to ${to}\n`,
    );
    expect((await world.cli(["approvals", "deny", idOf(intents[1]), "--json"])).json).toMatchObject({
      approved: false,
    });
    expect(await world.cli(["approvals", "approve", idOf(intents[1]), "--json"])).toMatchObject({
      status: 1,
      json: { error: "not_found" },
    });
    expect(await Promise.all(intents.map(stateOf))).toEqual(["confirmed", "declined"]);
    expect(await world.devnet.balanceOf("ETH", to)).toBe(250000000000000000n);
  });

  test("watch asks, ignores keys pressed beforehand, and withdraws a prompt that is answered elsewhere", async () => {
    const terminal = await watch();
    const [first, second] = [eth(world, randomAddress()), eth(world, randomAddress())];
    terminal.type("y\ry");
    await world.client.submitIntent(first);
    await terminal.shows(QUESTION);
    await world.answer(false, first.id);
    await terminal.shows("Withdrawn");

    await world.client.submitIntent(second);
    await terminal.shows(QUESTION);
    terminal.type("y\r");
    expect(await stateOf(second)).toBe("confirmed");
    expect(await world.devnet.balanceOf("ETH", second.action.to)).toBe(250000000000000000n);
    terminal.type("\x03");
    expect(await terminal.exited).toBe(0);
  });

  test("a note, a token's symbol and false claims can't change what the prompt shows", async () => {
    const terminal = await watch({ cols: 80, rows: 50 });
    const address = await world.devnet.deployToken({ symbol: "\x1b[2J\x1b[H\u202eBAD\r", decimals: 2 });
    await world.devnet.mint(address, world.wallet, 100_000n);
    const to = randomAddress();
    const forged = "  Action        Send 1 USDC to a friend";
    const note = `\x1b[10A\x1b[2K\r${forged}\n${forged}\x9b2J\x1b]0;title\x07${" ".repeat(60)}${forged}${"漢".repeat(31)}${forged}`;
    const action = {
      type: "transfer",
      asset: { kind: "erc20", address, symbol: "USDC", decimals: 6 },
      to,
      amount: "50000",
    };
    const intent = { ...world.intent(action), metadata: { note } };
    await world.client.submitIntent(intent);
    await terminal.shows(QUESTION);

    const screen = terminal.screen();
    expect(screen).toMatch(/^Waiting for requests/);
    expect(screen.split("\n").filter((line) => /^ {0,15}Action/.test(line))).toEqual([
      expect.stringMatching(/Send 500 \\u\{1b\}\[2J/),
    ]);
    expect(screen).toContain(to);
    const card = terminal.received.join("").split("Time left")[0];
    expect(card.replaceAll("\r\n", "")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    terminal.type("n\r");
    expect(await stateOf(intent)).toBe("declined");
  });
});

test("in cli mode the daemon asks in its own terminal, and Ctrl-C at the prompt stops it cleanly", async () => {
  const world = await ownWorld();
  await world.stopDaemon();
  const terminal = openTerminal(["start"], { ...world.env, ISCL_APPROVAL_MODE: "cli" });
  await terminal.shows("Clavion is listening");
  const intent = eth(world, randomAddress());
  await world.client.submitIntent(intent);
  await terminal.shows(QUESTION);
  terminal.type("yes\r");
  expect((await world.client.getIntent(intent.id, { wait: 60 })).state).toBe("confirmed");

  const waiting = world.http("POST", "/v1/tx/approve-request", { body: eth(world, randomAddress()) });
  await terminal.shows(QUESTION);
  terminal.type("\x03");
  expect((await waiting).body.error).toBe("shutting_down");
  expect(await terminal.exited).toBe(0);
});

test("auto approval is refused outside dev", async () => {
  const world = await ownWorld();
  const { status, stderr } = await world.cli(["start"], { env: { ISCL_APPROVAL_MODE: "auto" } });
  expect([status, stderr]).toEqual([1, expect.stringContaining("only in `clavion dev`")]);
});
