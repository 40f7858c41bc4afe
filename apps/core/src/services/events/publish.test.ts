import { tables } from "@clavion/store";
import { expect, test } from "vitest";
import { DIALECTS, openTestStore } from "../../../../../tests/support/stores.js";
import { noticesAfter, pruneEvents } from "./publish.js";
import { migrations } from "./tables.js";

test.each(DIALECTS)("on %s, pruning bounds the events by age and count, and spoils no replay", async (dialect) => {
  const store = await openTestStore(dialect, migrations);
  const ids = async () =>
    (await tables(store).selectFrom("events").select("id").orderBy("id").execute()).map(({ id }) => id);
  const add = (count, at) =>
    store.transaction((tx) =>
      tables(tx)
        .insertInto("events")
        .values(Array(count).fill({ at, notice: "{}" }))
        .execute(),
    );
  const now = Date.now();
  await add(2, now - 61 * 60_000);
  await add(998, now - 60_000);
  await pruneEvents(store);
  expect((await ids())[0]).toBe(3);

  await add(1, now - 30_000);
  await add(5000, now);
  const replays = () =>
    Promise.all([999, 1000, 1001, 6001].map((id) => noticesAfter(store, id).then((all) => all?.length)));
  const before = await replays();
  expect(before.slice(0, 3)).toEqual([undefined, undefined, 5000]);
  await pruneEvents(store);
  expect(await ids()).toHaveLength(5002);
  expect(await replays()).toEqual(before);
});
