import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
// The process's script exists only as built.
import { openSandbox } from "../dist/index.js";

const sandbox = openSandbox();
afterAll(sandbox.close);

const jobOf = (source, { modules = {}, ...rest } = {}) => ({
  ...{ entry: "run.mjs", input: {}, memoryMb: 16, timeoutMs: 60_000, ...rest },
  modules: { "run.mjs": source, ...modules },
});

function run(source, { methods = {}, logs = [], signal = new AbortController().signal, box = sandbox, ...rest } = {}) {
  return box.run(jobOf(source, rest), { methods, log: (line) => logs.push(line) }, signal);
}

const body = (code, options?) => run(`export default async (input, clavion) => {\n${code}\n}`, options);

/** This process's sandbox processes. */
function processes() {
  const rows = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" }).split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, parent, ...args]) => Number(parent) === process.pid && args.at(-1)?.endsWith("skill-process.mjs"))
    .map(([pid, , ...args]) => ({ pid: Number(pid), args }));
}

describe("a run", () => {
  test("takes input, imports its files, calls the host and logs", async () => {
    const logs = [];
    const output = await run(
      `import { twice } from "./lib/twice.mjs";
       import rate from "./rate.json" with { type: "json" };
       export default async (input, clavion) => {
         clavion.log("got", input, 5n); console.error(new Error("\\u001b[2Jodd"));
         const refused = await clavion.refuse().catch(({ code, message }) => [code, message]);
         const both = await Promise.all([clavion.echo(1, "é\\n\\0😀"), clavion.echo(2n ** 70n)]);
         return { twice: twice(input.n) * rate, refused, both, one: (await import("./one.mjs")).one };
       }`,
      {
        input: { n: 21 },
        logs,
        modules: {
          "lib/twice.mjs": 'import { one } from "../one.mjs"; export const twice = (n) => n * (one + one);',
          "one.mjs": "export const one = await 1;",
          "rate.json": "export default 10",
        },
        methods: {
          echo: async (args) => ({ value: args }),
          refuse: async () => ({ error: { code: "rpc_error", message: "No." } }),
        },
      },
    );
    expect(output).toEqual({
      twice: 420,
      refused: ["rpc_error", "No."],
      both: [[1, "é\n\0😀"], ["1180591620717411303424"]],
      one: 1,
    });
    expect(logs).toEqual(['got {"n":21} 5', "Error: \\u{1b}[2Jodd"]);
  });

  test("carries large values both ways, and leaves nothing for the next", async () => {
    const input = "é".repeat(200_000);
    expect(await body("globalThis.kept = 1; return input", { input })).toBe(input);
    expect(await body("return typeof kept")).toBe("undefined");
  });

  test("may recurse and allocate within its limits", async () => {
    const code = "const f = (n) => n && 1 + f(n - 1); return [f(1000), new Uint8Array(60 * 2 ** 20).length >> 20]";
    expect(await body(code, { memoryMb: 64 })).toEqual([1000, 60]);
    expect(await body("new Uint8Array(2 ** 19)", { memoryMb: 1 })).toBe(null);
  });

  test("keeps the first 200 lines of a log, of 1,000 characters each", async () => {
    const logs = [];
    await body('for (let i = 0; i < 1e4; i++) clavion.log("x".repeat(5000))', { logs });
    expect(logs).toEqual([...Array(200).fill(`${"x".repeat(999)}…`), "The log is cut off after 200 lines."]);
  });
});

describe("ends in a clear error", () => {
  test.each([
    ["an endless loop that catches", "for (;;) try { for (;;); } catch {}"],
    ["an endless loop inside the engine", "Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1)"],
  ])("%s", async (_, code) => {
    await expect(body(code, { timeoutMs: 1000 })).rejects.toMatchObject({
      code: "skill_timeout",
      message: "The skill ran for more than its 1000 ms, and was stopped. Its manifest sets that in sandbox.timeoutMs.",
    });
  });

  test.each([
    ["many objects, catching", "const all = []; for (;;) try { all.push({ all }); } catch {}", 16],
    ["just over a small limit", "new Uint8Array(3 * 2 ** 20)", 1],
    ["just over a large limit", "new Uint8Array(66 * 2 ** 20)", 64],
    ["gigabytes at once", "new ArrayBuffer(2 ** 31 - 1)", 16],
  ])("a memory hog: %s", async (_, code, memoryMb) => {
    await expect(body(code, { memoryMb })).rejects.toMatchObject({
      code: "skill_out_of_memory",
      message: expect.stringContaining(`its ${memoryMb} MB`),
    });
  });

  test.each([
    ['throw new TypeError("no list")', "TypeError: no list (run.mjs:2)"],
    ["const f = () => f() + 1; f()", "stack overflow"],
    ['JSON.parse("[".repeat(1e6))', "stack overflow"],
    ["await new Promise(() => {})", "it awaits a promise that nothing can settle"],
    ["return process.env", "ReferenceError: 'process' is not defined (run.mjs:2)"],
    ['clavion.log.constructor("return process")()', "EvalError: a skill can't run text as code (run.mjs:2)"],
    ['await (async () => {}).constructor("1")()', "a skill can't run text as code"],
    ['globalThis["ev" + "al"]("1")', "a skill can't run text as code"],
    ['await import("node:fs")', "<node:fs> can't be imported: it is not a file of this skill"],
    ['await import("../run.mjs")', "../run.mjs can't be imported"],
    ['return "x".repeat(3e5)', "The output is over the limit of 262144 characters"],
    ["let a = []; for (let i = 0; i < 40; i++) a = [a]; return a", "nests deeper than 32 levels"],
    ["const a = {}; a.a = a; return a", "circular"],
    ["for (;;) await clavion.ping()", "more than 1000 calls"],
    ['Object.prototype.toJSON = () => "x".repeat(2e6); clavion.log(1)', "something unreadable"],
    ["return 1 +;", /SyntaxError: .*run\.mjs:2/],
  ])("%s", async (code, text) => {
    const error = await body(code, { methods: { ping: async () => ({ value: 1 }) } }).catch((error) => error);
    expect(error.code).toBe("skill_failed");
    expect(error.message).toMatch(text);
  });

  test("no default export", async () => {
    await expect(run("export const run = () => 1")).rejects.toThrow("run.mjs must default-export a function");
  });
});

test("the globals are the language's own, and console", async () => {
  const names = await body("return Object.getOwnPropertyNames(globalThis)");
  const language = execFileSync(process.execPath, ["-p", 'vm.runInNewContext("Reflect.ownKeys(this).join()")']);
  const newer = ["InternalError", "Float16Array", "Iterator"];
  const known = [...String(language).trim().split(","), ...newer].filter((name) => name !== "WebAssembly");
  expect(names).toContain("Promise");
  expect(names.filter((name) => !known.includes(name))).toEqual([]);
});

test("a method's error ends the run, whatever the skill catches", async () => {
  const methods = { pay: () => Promise.reject(new Error("undeclared")) };
  await expect(body("await clavion.pay().catch(() => {})", { methods })).rejects.toThrow("undeclared");
});

test("a stopped run finishes the call under way, and makes no other", async () => {
  const stop = new AbortController();
  const steps = [];
  async function pay(_, signal) {
    stop.abort(new Error("revoked"));
    await new Promise((resolve) => setTimeout(resolve, 50));
    steps.push(signal.aborted);
    return { value: 1 };
  }
  const running = body("clavion.pay(); clavion.pay()", { methods: { pay }, signal: stop.signal });
  await expect(running).rejects.toThrow("revoked");
  expect(steps).toEqual([true]);
});

test("each run has a process of its own under Node's permissions, and the spares go when idle", async () => {
  await sandbox.close();
  const box = openSandbox({ spareIdleMs: 300 });
  onTestFinished(box.close);
  expect(processes()).toEqual([]);
  const methods = { look: async () => ({ value: processes() }) };
  const [first] = await body("return clavion.look()", { box, methods });
  await new Promise(setImmediate);
  const second = await body("return clavion.look()", { box, methods });
  expect([1, 2]).toContain(second.length);
  expect(second.map(({ pid }) => pid)).not.toContain(first.pid);
  expect(first.args.join(" ")).toMatch(/permission --allow-fs-read=\S+skill-process\.mjs --disallow/);
  await new Promise(setImmediate);
  await expect.poll(processes, { interval: 200 }).toEqual([]);
});

test("a process whose daemon has died ends by itself", async () => {
  const child = spawn(process.execPath, [fileURLToPath(new URL("../dist/skill-process.mjs", import.meta.url))]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const job = jobOf("Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1)", { timeoutMs: 1, methods: [] });
  child.stdin.end(`${JSON.stringify(job)}\n`);
  const [lines] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
  expect(lines.join("")).toBe('{"type":"started"}\n{"type":"out_of_time"}\n');
});
