import { expect, it } from "vitest";
import { setScene, whenSending } from "./scene.js";

it("counts the repeats of a payment that the node refuses against the client, and still sends it", async () => {
  const { world, client, pay } = await setScene({ automine: true, env: { CLAVION_CLIENT_READS_PER_DAY: "3" } });
  world.proxy.fault = whenSending({ error: { code: -32000, message: "txpool is full" } });
  const payment = await pay();
  const repeat = () => client.txSignAndSend({ intent: payment.intent });
  for (let repeats = 0; repeats < 40; repeats++) expect(await repeat()).toMatchObject({ broadcast: false });
  expect(world.proxy.count("eth_sendRawTransaction")).toBeLessThan(20);
  world.proxy.reset();
  await payment.reaches({ state: "confirmed" });
});
