// Lets the fault run's wishes out as fast as the daemons take them, and kills a daemon among them at even intervals.
import { setTimeout as sleep } from "node:timers/promises";
import type { World } from "../support/world.js";
import type { Crowd } from "./crowd.js";
import type { Check } from "./evidence.js";
import { operate } from "./scene.js";

/** The pause between intents averages half of this. */
const LONGEST_PAUSE_MS = 140;
/** Past either of these, no more are let out. A longer queue would only run into its deadlines. */
const MOST_UNANSWERED = 60;
const MOST_IN_OUTBOX = 250;
const STALLED_MS = 240_000;
const PROGRESS_MS = 60_000;

/**
 * Each of the `streams` is drawn `count` times over the `steps`, evenly. Ends when all have their answers, and throws
 * if nothing has moved for minutes.
 */
export async function rush(
  { streams, shifts, steps, kills, random },
  { world, nodes, crowd, check, season }: { world: World; nodes; crowd: Crowd; check: Check; season: () => string },
) {
  const startedAt = Date.now();
  const unanswered = new Set();
  let [step, killed, inOutbox, movedAt, isOver] = [0, 0, 0, startedAt, false];
  /** Wishes are let out in step with the kills, so that each kill falls among payments in flight. */
  const allowed = () => Math.ceil((steps * (killed + 1)) / (kills + 1));

  async function until(holds: () => boolean) {
    while (!holds()) {
      if (isOver) throw new Error("The run is over.");
      if (Date.now() - movedAt > STALLED_MS) {
        const waiting = [...unanswered].map(({ key, entrance, putOffWith }) => ({ key, entrance, putOffWith }));
        throw new Error(`It stalled with ${inOutbox} in the outbox, and these unanswered: ${JSON.stringify(waiting)}`);
      }
      await sleep(20);
    }
  }

  async function letOut({ into, ask }, wish) {
    into.push(Object.assign(wish, { key: crypto.randomUUID(), askedAt: Date.now(), season: season(), replies: [] }));
    unanswered.add(wish);
    await check(`Asking for ${wish.key} by ${wish.entrance}`, async () => (wish.replies = await ask(wish)), wish);
    unanswered.delete(wish);
    movedAt = Date.now();
    wish.answeredAt = movedAt;
  }

  async function keepAsking() {
    const drawn = streams.map(() => 0);
    while (step < steps) {
      await until(() => step < allowed() && unanswered.size < MOST_UNANSWERED && inOutbox < MOST_IN_OUTBOX);
      const shift = shifts[Math.floor((step * shifts.length) / steps)];
      step += 1;
      for (const [index, stream] of streams.entries()) {
        while (drawn[index] < (stream.count * step) / steps) void letOut(stream, stream.draw(shift, drawn[index]++));
      }
      // Else most of a daemon's share would be let out before it is back, and it would be killed as it starts.
      await sleep(crowd.random.between(0, LONGEST_PAUSE_MS) * (nodes.areAllDown() ? 3 : 1));
    }
    await until(() => unanswered.size === 0);
  }

  async function keepKilling() {
    while (killed < kills) {
      const at = allowed() - random.between(1, Math.ceil(steps / (kills + 1) / 2));
      await until(() => step >= at);
      await sleep(random.between(0, 60));
      killed += 1;
      crowd.tally("kills");
      await nodes.killAndRestart(random.between(0, nodes.urls.length - 1));
    }
  }

  const watching = setInterval(async () => {
    const listed = await operate(world, "GET", `/v1/outbox?limit=${MOST_IN_OUTBOX}`).catch(() => undefined);
    inOutbox = listed?.entries.length ?? inOutbox;
  }, 3000);
  const reporting = setInterval(() => {
    const minutes = Math.round((Date.now() - startedAt) / 60_000);
    const waiting = `${unanswered.size} unanswered, ${inOutbox} in the outbox, ${nodes.errors().length} errors logged`;
    console.log(`${minutes} min: ${step} of ${steps} intents, ${killed} of ${kills} kills, ${waiting}`);
  }, PROGRESS_MS);
  try {
    await Promise.all([keepAsking(), keepKilling()]);
  } finally {
    isOver = true;
    clearInterval(watching);
    clearInterval(reporting);
  }
}
