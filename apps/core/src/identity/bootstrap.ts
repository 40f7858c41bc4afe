import { mkdir, rm, writeFile } from "node:fs/promises";
import { issueBootstrapToken, withdrawBootstrapToken } from "@clavion/registry";
import type { Daemon, Stop } from "../daemon.js";
import type { Api } from "../http/api.js";
import { bootstrapFilePath, consolePath } from "./bootstrap-file.js";

const TOKEN_LIFE_MS = 24 * 60 * 60_000;

function announcement(origin: string, token: string, file: string): string {
  return [
    "Clavion is not set up yet. Whoever uses this one-time token becomes its first operator, and sets the passphrase.",
    `  Bootstrap token: ${token}`,
    `  In a browser:    ${origin}${consolePath(token)}`,
    "  In a terminal:   clavion operator enrol",
    `The token is also in ${file}. It works for 24 hours, and a restart makes a new one.`,
  ].join("\n");
}

/** While no vault exists, offers the token with which the first operator enrols. */
export async function offerBootstrap(daemon: Daemon, api: Api): Promise<Stop | undefined> {
  const { config, store, vault } = daemon;
  const file = bootstrapFilePath(config.home);
  const removeFile = (): Promise<void> => rm(file, { force: true });
  await removeFile();
  if (vault.state() !== "unbootstrapped") return undefined;

  const token = await store.transaction((tx) => issueBootstrapToken(tx, daemon.clock() + TOKEN_LIFE_MS));
  await mkdir(config.home, { recursive: true, mode: 0o700 });
  await writeFile(file, `${token}\n`, { mode: 0o600 });
  api.server.addHook("onListen", async () => console.log(announcement(api.server.listeningOrigin, token, file)));
  // The first change among the operators is the enrolment that used a token up, on this node or another.
  const unsubscribe = daemon.events.on((notice) => {
    const enrolled = notice?.event.type === "changed" && notice.event.topic === "operators";
    if (!enrolled && vault.state() === "unbootstrapped") return;
    unsubscribe();
    daemon.background.run("removing the bootstrap token", removeFile);
  });
  return async () => {
    unsubscribe();
    await removeFile();
    await store.transaction((tx) => withdrawBootstrapToken(tx, token));
  };
}
