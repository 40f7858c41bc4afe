import { setTimeout as sleep } from "node:timers/promises";
import { skillsApi } from "@clavion/types/internal/api/skills";
import { call } from "@clavion/types/internal/client";
import { signedSkill } from "../support/skills.js";
import { median, type Row, startRig, timed, turnAbout } from "./rig.js";

export async function skill(): Promise<Row[]> {
  const { world, stop } = await startRig();
  try {
    const { name } = await call(world.operator, skillsApi.register, { body: signedSkill() });
    const run = () => timed(() => call(world.client, skillsApi.run, { params: { name }, body: { input: 1 } }));
    const first = await run();
    const backToBack = median((await turnAbout([run], 30, 0))[0]);
    const spaced = median((await turnAbout([() => sleep(300).then(run)], 15, 0))[0]);
    const result = `${spaced.toFixed(0)} ms; ${backToBack.toFixed(0)} ms back to back; ${first.toFixed(0)} ms the first time`;
    return [{ measure: "A trivial skill's run", result, target: "150 ms", met: Math.max(spaced, backToBack) < 150 }];
  } finally {
    await stop();
  }
}
