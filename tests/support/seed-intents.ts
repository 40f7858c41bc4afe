import { sql } from "kysely";
import { weiTo } from "./granting.js";
import { randomAddress, type World } from "./world.js";

/** Stores one denied intent of the world's client, and `count` copies of it, described as "filler 1." and so on. */
export async function seedIntents(world: World, count: number) {
  const { store } = world.daemon;
  const { ref } = await world.client.submitIntent({
    ...weiTo(world, randomAddress(), 1),
    constraints: { maxGasWei: "1", deadline: 1, maxSlippageBps: 0 },
  });
  const same = sql.raw(
    "client_id, client_name, wallet_id, content, body, daemon_sends, state, final, outcome, created_at, updated_at",
  );
  const copy = sql`
    with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${sql.lit(count)})
    insert into intents (ref, intent_key, description, ${same})
    select ref || n, substr(intent_key, 1, 24) || (100000000000 + n), 'filler ' || n || '.', ${same} from numbers, intents where ref = ${ref} order by n`;
  await store.transaction((tx) => copy.execute(tx.db), { patient: true });
  if (store.dialect === "postgres") await store.transaction((tx) => sql`analyze intents`.execute(tx.db));
}
