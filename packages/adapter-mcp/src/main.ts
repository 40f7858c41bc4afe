import { readFileSync } from "node:fs";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { createServer } from "./server.js";

const USAGE = `clavion-mcp serves Clavion's agent tools over stdio. An MCP host starts it, and it takes no arguments.

  ISCL_API_URL     the daemon's URL or clavion:// string (default http://127.0.0.1:3100)
  ISCL_API_TOKEN   a client's token

\`clavion connect mcp\` creates the token and prints the host's configuration.`;

const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")) as {
  version: string;
};
const [argument] = process.argv.slice(2);

if (argument === "--version") console.log(version);
else if (argument === "--help" || argument === "-h") console.log(USAGE);
else if (argument !== undefined) {
  console.error(USAGE);
  process.exitCode = 1;
} else {
  // Standard output belongs to the protocol.
  if (process.stdin.isTTY) console.error(USAGE);
  serveStdio(() => createServer(version));
}
