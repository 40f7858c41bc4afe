import * as z from "zod";
import { type SkillRun, skillsApi } from "../api/skills.js";
import { ISCLError } from "../client/error.js";
import { call as request } from "../client/internal.js";
import { lookupSchema } from "../ids.js";
import { inertText } from "../text.js";
import { intentReportSchema, reportIntent } from "./outcome.js";
import { defineTool, type ToolResult } from "./tool.js";

const MAX_SKILLS = 100;
const MAX_LOG_LINES = 20;
const MAX_OUTPUT_LENGTH = 8000;

export const skillsTool = defineTool({
  name: "clavion_skills",
  title: "List skills",
  description:
    "The skills that an operator has registered: programs, such as a payroll run, that clavion_run_skill runs.",
  readOnly: true,
  input: {},
  output: z.object({
    skills: z.array(
      z.object({
        name: z.string(),
        description: z.string().describe("Its publisher's words"),
        actions: z.array(z.string()),
        chains: z.array(z.int()),
      }),
    ),
  }),
  async run(_args, call) {
    const all = await request(call.client, skillsApi.list, {}, call.bounded());
    const skills = all.slice(0, MAX_SKILLS).map(({ name, manifest: { description = "", permissions } }) => ({
      name,
      description: inertText(description.replace(/\s+/g, " "), 2000),
      actions: permissions.txActions,
      chains: permissions.chains,
    }));
    const lines = skills.map(({ name, description, actions, chains }) => {
      const may = `${name} may propose ${actions.join(", ") || "nothing"} on chain ${chains.join(", ") || "none"}.`;
      return description ? `${may} Its publisher says: ${description}` : may;
    });
    if (all.length > skills.length) lines.push(`These are the first ${skills.length} of ${all.length}.`);
    const text = lines.join("\n") || "No skill is registered. An operator adds one with `clavion skill register`.";
    return { outcome: "done", text, data: { skills } };
  },
});

/** Models often send an object as the text of its JSON. */
function objectOf(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function linesOf({ intents, logs }: Pick<SkillRun, "intents" | "logs">): string[] {
  return [
    ...intents.map((intent) => reportIntent(intent).text),
    ...logs.slice(-MAX_LOG_LINES).map((line) => `The skill logged: ${inertText(line, 300)}`),
  ];
}

/** A run that failed may have paid before it did. */
function failedRun(error: unknown): ToolResult<never> {
  if (!(error instanceof ISCLError) || !Array.isArray(error.body.intents)) throw error;
  const run = error.body as Pick<SkillRun, "intents" | "logs">;
  const advice = "Tell the user. What it submitted before it failed stands, so try again only with the same key.";
  const text = [error.message, ...linesOf(run)].join("\n");
  return { outcome: "failed", error: error.code, text, advice: run.intents.length > 0 ? advice : undefined };
}

const ADVICE = {
  done: undefined,
  pending:
    "Pending intents go on without you: clavion_status with an id gives its outcome. Do not run the skill again.",
  failed: "Tell the user which did not happen, and why. The others stand, so try again only with the same key.",
};

export const runSkillTool = defineTool({
  name: "clavion_run_skill",
  title: "Run a skill",
  description:
    'Run a skill from clavion_skills. What it pays goes through your own limits and approvals. Only an intent with status "confirmed" has happened.',
  readOnly: false,
  input: {
    name: lookupSchema.describe("The skill's name."),
    input: z
      .preprocess(objectOf, z.record(z.string(), z.unknown()))
      .optional()
      .describe("An object, as the skill's description asks."),
    key: lookupSchema.describe(
      'Names this occasion, such as "payroll-2027-01". A run with the same key never pays twice: keep it when you retry, and change it only to pay again.',
    ),
  },
  output: z.object({
    output: z.string().describe("What the skill returned, as JSON; a long one is cut"),
    intents: z.array(intentReportSchema),
  }),
  async run({ name, input, key }, call) {
    let run: SkillRun;
    try {
      const body = { input, idempotencyKey: key };
      run = await request(call.client, skillsApi.run, { params: { name }, body }, call.bounded());
    } catch (error) {
      return failedRun(error);
    }
    const reports = run.intents.map(reportIntent);
    const outcome = (["failed", "pending"] as const).find((worst) => reports.some((one) => one.outcome === worst));
    const output = inertText(JSON.stringify(run.output), MAX_OUTPUT_LENGTH);
    return {
      outcome: outcome ?? "done",
      text: [`Ran ${name}. Intents: ${reports.length}.`, ...linesOf(run), `The skill returned: ${output}`].join("\n"),
      advice: ADVICE[outcome ?? "done"],
      data: { output, intents: reports.flatMap(({ data }) => data ?? []) },
    };
  },
});
