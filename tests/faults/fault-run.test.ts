import { expect, it, onTestFinished } from "vitest";
import { startRpcProxy } from "../support/rpc-proxy.js";
import { registerSkill, runFile } from "../support/skills.js";
import { ownWorld } from "../support/world.js";
import { askFor, SKILL } from "./asking.js";
import { checkBroadcasts, checkFees, checkMeters, checkWishes, readChain, readLedger, untilSettled } from "./books.js";
import { keepApproving, startNodes } from "./crowd.js";
import { checkDeposits, depositDrawer } from "./deposits.js";
import { SKILL_SOURCE } from "./entrances.js";
import { gatherFailures, keepEvidence } from "./evidence.js";
import { checkReach, ledgerFigures, usage } from "./figures.js";
import { askToSign, checkMessages, drawMessage, furnishSigner } from "./messages.js";
import { checkBalances, paymentDrawer } from "./payments.js";
import { badSellers, checkPurchases, drawPurchase, stubbornBuyer } from "./purchases.js";
import { rush } from "./rush.js";
import { operate } from "./scene.js";
import { changingSeasons } from "./seasons.js";
import { furnishCast, hireShift, SHIFT_INTENTS } from "./shifts.js";
import { checkTrades, tradeDrawer } from "./trades.js";
import { badChain, badProvider, MAX_REORG, seeded } from "./weather.js";

// docs/delivery.md has the command for a long run. The seed fixes every draw, though not how processes interleave.
const SEED = Number(process.env.FAULT_SEED ?? 1);
/** Wishes for a transaction, each counted once however often it is asked for. Purchases and messages come on top. */
const INTENTS = Number(process.env.FAULT_INTENTS ?? 170);
const KILLS = Number(process.env.FAULT_KILLS ?? 4);
const TRADES = Math.round(INTENTS * 0.085);
const DEPOSITS = Math.max(6, Math.round(INTENTS * 0.015));
const PAYMENTS = INTENTS - TRADES - DEPOSITS;
const PURCHASES = Math.max(60, Math.round(INTENTS * 0.1));
/** Their one client may have 1,000 permits and sign-ins a day. */
const MESSAGES = Math.min(PURCHASES, 1200);
const SHIFTS = Math.ceil(INTENTS / SHIFT_INTENTS);
const SEASON_MS = Math.min(INTENTS * 12, 6000);
/** An approval that nobody uses takes five minutes to lapse, and so does a plan's wait for its turn. */
const SETTLING_MS = 400_000;

async function furnish(dialect: string) {
  const world = await ownWorld({
    dialect,
    env: { CLAVION_CONFIRMATIONS_8453: String(MAX_REORG + 4), CLAVION_LOG_LEVEL: "warn" },
    policy: { contractCalls: true, messages: true, maxFeePerDayWei: String(100n * 10n ** 18n) },
  });
  const cast = await furnishCast(world);
  const signer = await furnishSigner(world, MESSAGES);
  const shifts = [];
  while (shifts.length < SHIFTS) {
    shifts.push(await hireShift(world, cast, { index: shifts.length, payments: PAYMENTS / SHIFTS }));
  }
  const txActions = ["transfer", "transfer_native", "approve", "swap_any"];
  await registerSkill(world, { name: SKILL, files: runFile(SKILL_SOURCE), permissions: { txActions } });
  await world.stopDaemon();
  // So that neither a reorg nor a node that lags goes back to before the funds.
  await world.devnet.rpc("anvil_mine", [2 * MAX_REORG]);
  return { world, cast, signer, shifts };
}

/** Gives the figures that only the books can tell. */
async function judge({ world, cast, signer }, { wishes, purchases, messages }, books, tally) {
  const { ledger, check } = books;
  for (const view of ledger.filter(({ final }) => !final)) {
    await check(`Intent ${view.id}`, () => expect.fail(`It is left ${view.state}: ${view.reasons}`), view);
  }
  const { entries } = await operate(world, "GET", "/v1/outbox");
  await check("The outbox", () => expect(entries.map(({ ref }) => ref)).toEqual([]), entries);

  const made = await checkWishes(world, wishes, books);
  const bought = await checkPurchases(world, purchases, books, tally);
  const signed = await checkMessages(world, signer.address, messages, books, tally);
  const { grants } = await operate(world, "GET", "/v1/grants");
  const spending = grants.filter(({ wallet }) => wallet.address !== signer.address);
  await checkBalances(world, cast, [...made, ...bought], books);
  await checkTrades(world, cast, made, books);
  await check("The deposits", () => checkDeposits(world, cast, made));
  await checkFees(cast.all, spending, books);
  await checkMeters(spending, [...made, ...bought], books);
  await check("The audit log", async () => expect(await world.cli(["audit", "verify"])).toMatchObject({ status: 0 }));

  await check("The mix of outcomes", () => {
    expect(made.length).toBeGreaterThan(INTENTS / 5);
    expect(bought.length).toBeGreaterThan(PURCHASES / 5);
    expect(ledger.some(({ action, state }) => action === "x402" && state === "expired")).toBe(true);
    expect(ledger.some(({ reasons }) => /limit/i.test(reasons.join()))).toBe(true);
  });
  return { made, succeeded: [...made, ...bought, ...signed] };
}

it.each([
  ["SQLite", "sqlite", 1],
  ["three PostgreSQL nodes", "postgres", 3],
])(
  "pays each intent at most once, and ends them all, under every fault at once on %s",
  async (_, dialect, nodeCount) => {
    const counts: Record<string, number> = {};
    const tally = (what: string) => {
      counts[what] = (counts[what] ?? 0) + 1;
    };
    const scene = await furnish(dialect);
    const { world, cast, signer, shifts } = scene;
    const seasons = changingSeasons(SEASON_MS);
    const providers = await Promise.all(
      [1, 2].map(() => startRpcProxy(world.devnet.rpcUrl, { record: false, profiles: [seasons.profile] })),
    );
    for (const [index, provider] of providers.entries())
      provider.fault = badProvider(seeded(SEED + 100 + index), tally, index);
    const market = await badSellers(world, { random: seeded(SEED + 500), tally });
    const rivals = [...cast.payers, cast.bytes].map(({ account }) => account);
    const weather = badChain(world.devnet, { random: seeded(SEED + 200), tally, rivals });
    const nodes = await startNodes(
      { ...world.env, ISCL_RPC_URL_8453: providers.map(({ url }) => url).join() },
      nodeCount,
    );
    const ending = new AbortController();
    onTestFinished(async () => {
      ending.abort();
      await market.close();
      await Promise.all([nodes.stop(), weather.stop()]);
      await Promise.all(providers.map((provider) => provider.close()));
    });

    const startedAt = Date.now();
    const seconds = () => Math.round((Date.now() - startedAt) / 1000);
    const crowd = { urls: nodes.urls, random: seeded(SEED + 300), tally, signal: ending.signal };
    const draws = seeded(SEED);
    const asked = { wishes: [], purchases: [], messages: [] };
    const stream = (count, into, draw, ask) => ({ count, into, draw, ask: (wish) => ask(crowd, wish) });
    const buying = ({ agent }) => drawPurchase(agent, draws.pick(cast.buyers).address, market.sellers, draws);
    const signing = (_shift, index) => drawMessage(world, signer, draws, { index, startedAt });
    const streams = [
      stream(PAYMENTS, asked.wishes, paymentDrawer(world, cast, draws), askFor),
      stream(TRADES, asked.wishes, tradeDrawer(world, cast, draws), askFor),
      stream(DEPOSITS, asked.wishes, depositDrawer(world, cast, draws), askFor),
      stream(PURCHASES, asked.purchases, buying, stubbornBuyer),
      stream(MESSAGES, asked.messages, signing, askToSign),
    ];
    const approves = ({ recipient, amount }) =>
      !asked.wishes.some((wish) => wish.toBeDeclined && wish.to === recipient && String(wish.amount) === amount);

    const { failures, check } = gatherFailures();
    const figures = { seed: SEED, dialect, intents: INTENTS, purchases: PURCHASES, messages: MESSAGES, seconds: {} };
    const books = { check, rivalHashes: weather.rivalHashes };
    await check("The run", async () => {
      void keepApproving(crowd, world.tokens.approver, approves);
      seasons.begin();
      const plan = { streams, shifts, steps: INTENTS, kills: KILLS, random: seeded(SEED + 400) };
      await rush(plan, { world, nodes, crowd, check, season: seasons.now });
      figures.seconds.asking = seconds();

      // The providers' own faults go on to the end.
      weather.calm();
      seasons.end();
      await untilSettled(world, SETTLING_MS);
      figures.seconds.settled = seconds();
      await check("The chain's clock", async () => expect(await weather.secondsBehind()).toBeLessThan(10));
      for (const provider of providers) provider.fault = undefined;
      await weather.stop();

      books.ledger = await readLedger(world);
      books.chain = await readChain(world.devnet);
      const { made, succeeded } = await judge(scene, asked, books, tally);
      const { stdout: auditLog } = await world.cli(["audit", "export"]);
      await check("The audit of broadcasts", () => checkBroadcasts(auditLog));
      Object.assign(figures, {
        blocks: books.chain.head,
        made: made.length,
        ...ledgerFigures(books.ledger, auditLog),
        ...usage(Object.values(asked).flat(), succeeded),
        profiles: seasons.figures(made),
      });
      await checkReach(figures, check);
    });
    await check(
      "The daemons' own errors",
      () => expect(nodes.errors().slice(0, 3).join("\n")).toBe(""),
      nodes.errors(),
    );

    figures.seconds.judged = seconds();
    Object.assign(figures, { counts, "failed checks": failures.length });
    console.log(JSON.stringify(figures));
    if (failures.length === 0) return;
    ending.abort();
    const ledger = books.ledger ?? (await readLedger(world).catch(String));
    throw await keepEvidence(world, nodes, failures, { figures, asked, ledger, chain: books.chain?.all });
  },
  900_000 + INTENTS * 500,
);
