import { inertText } from "@clavion/types/internal";
import { type Config, type Env, readConfig } from "../../services/config.js";
import { type Finding, failure, warning } from "../../services/operations/finding.js";
import { unknownVariables } from "../../services/variables.js";
import type { Outcome } from "../command.js";
import { checkChains } from "./chain-source.js";
import { checkData, type DataFindings } from "./data.js";
import { checkDaemon, checkDisk, checkFiles, checkPolicy } from "./machine.js";

const AS_DAEMON = "Run this as the daemon's OS user, with the daemon's environment.";

/** A check that can't be made is a finding like any other, and the rest go on. */
async function attempt(
  check: Finding["check"],
  remedy: string,
  run: () => Finding[] | Promise<Finding[]>,
): Promise<Finding[]> {
  try {
    return await run();
  } catch (error) {
    return [failure(check, error, remedy)];
  }
}

async function examine(config: Config): Promise<Finding[]> {
  let data: DataFindings = { findings: [], wallets: [], storedChainIds: [] };
  let running = false;
  return [
    ...(await attempt("daemon", "Check ISCL_API_URL.", async () => {
      const daemon = await checkDaemon(config);
      running = daemon.running;
      return daemon.findings;
    })),
    ...(await attempt("files", AS_DAEMON, () => checkFiles(config))),
    ...(await attempt("disk", AS_DAEMON, () => checkDisk(config))),
    ...(await attempt("policy", "Mend it until `clavion policy check` passes.", () => checkPolicy(config))),
    ...(await attempt("database", AS_DAEMON, async () => {
      data = await checkData(config);
      return data.findings;
    })),
    ...(await attempt("rpc", "Correct that variable.", () => checkChains(config, data, running))),
  ];
}

function lines(finding: Finding): string[] {
  const head = `${(finding.level === "ok" ? "ok" : finding.level.toUpperCase()).padEnd(9)}${finding.check.padEnd(14)}`;
  const indent = " ".repeat(head.length);
  const said = finding.message.split("\n").map((line, index) => (index === 0 ? head : indent) + inertText(line, 1000));
  return finding.level === "ok" ? said : [...said, `${indent}-> ${inertText(finding.remedy, 1000)}`];
}

/** Changes nothing, and needs neither the passphrase nor a running daemon. */
export async function doctor(env: Env): Promise<Outcome> {
  const findings = [
    ...unknownVariables(env).map(({ message, remedy }) => warning("settings", message, remedy)),
    ...(await attempt("settings", "Correct that variable.", () => examine(readConfig(env)))),
  ];
  const tally = (level: Finding["level"]): string => {
    const count = findings.filter((finding) => finding.level === level).length;
    return `${count} ${level}${count === 1 ? "" : "s"}`;
  };
  const failed = findings.some(({ level }) => level === "problem");
  return {
    json: { ok: !failed, findings },
    text: [...findings.flatMap(lines), "", `${tally("problem")}, ${tally("warning")}.`].join("\n"),
    failed,
  };
}
