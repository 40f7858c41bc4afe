import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { ANVIL_PACKAGE } from "./parts.js";

export interface Anvil {
  rpcUrl: string;
  pid: number;
  stop(): Promise<void>;
}

// The shell becomes anvil, and leaves behind a reader of our pipe. However this process ends, the kernel closes that
// pipe, and the reader then kills its process group, which holds only the two of them.
const TIED_TO_PARENT = 'exec 3<&0; (read -r _ <&3; kill -9 0) >/dev/null 2>&1 & exec "$@"';

function binaryPath(): string {
  const file = process.platform === "win32" ? "anvil.exe" : "anvil";
  return createRequire(import.meta.url).resolve(`${ANVIL_PACKAGE}/bin/${file}`);
}

function spawnTied(args: string[]): ChildProcessWithoutNullStreams {
  // On Windows, Node puts its children in a job object that ends with it.
  if (process.platform === "win32") return spawn(binaryPath(), args);
  return spawn("/bin/sh", ["-c", TIED_TO_PARENT, "sh", binaryPath(), ...args], { detached: true });
}

function listeningUrl(child: ChildProcessWithoutNullStreams): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = "";
    let complaint = "";
    child.stdout.on("data", function read(chunk: Buffer): void {
      output += chunk;
      const address = /Listening on (\S+)\r?\n/.exec(output)?.[1];
      if (!address) return;
      child.stdout.off("data", read).resume();
      resolve(`http://${address}`);
    });
    child.stderr.on("data", (chunk: Buffer) => {
      complaint = (complaint + chunk).slice(-2000);
    });
    child.once("error", reject);
    child.once("close", () => reject(new Error(`anvil did not start: ${complaint.trim()}`)));
  });
}

export async function startAnvil(chainId: number, port: number): Promise<Anvil> {
  const child = spawnTied(["--host", "127.0.0.1", "--port", `${port}`, "--chain-id", `${chainId}`]);
  const rpcUrl = await listeningUrl(child);
  const exited = once(child, "exit");
  return {
    rpcUrl,
    pid: child.pid as number,
    async stop(): Promise<void> {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
