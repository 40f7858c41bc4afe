import { posix } from "node:path";
import variant from "@jitl/quickjs-wasmfile-release-sync";
import wasm from "@jitl/quickjs-wasmfile-release-sync/wasm";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from "quickjs-emscripten-core";
import { type Job, LIMITS } from "../protocol.js";
import { guest } from "./guest.js";

const MB = 1024 * 1024;
const PAGES_PER_MB = 16;
/** The engine's own stack and tables, which don't count against the skill. */
const ENGINE_MB = 6;
/** The least memory that this build of the engine accepts. */
const SMALLEST_MB = 16;
const STACK_BYTES = 256 * 1024;

const wasmModule = new WebAssembly.Module(wasm);

export interface Link {
  tell(line: string): void;
  ask(line: string): string;
  outOfMemory(): never;
}

function resolveImport(from: string, wanted: string): string {
  return /^\.\.?\//.test(wanted) ? posix.join(posix.dirname(from), wanted) : `<${wanted}>`;
}

/** A new engine with the job in it. The function that it returns runs the job until it has nothing left to do. */
export async function prepare(job: Job, link: Link): Promise<() => void> {
  // QuickJS can't measure its allocations in this build, so the limit is the size of the memory that it lives in.
  const totalMb = Math.max(SMALLEST_MB, ENGINE_MB + job.memoryMb);
  const wasmMemory = new WebAssembly.Memory({ initial: totalMb * PAGES_PER_MB, maximum: totalMb * PAGES_PER_MB });
  wasmMemory.grow = link.outOfMemory;
  const engine = newVariant(variant as unknown as QuickJSSyncVariant, { wasmModule, wasmMemory });
  const runtime = (await newQuickJSWASMModuleFromVariant(engine)).newRuntime({ maxStackSizeBytes: STACK_BYTES });
  const modules = new Map(Object.entries(job.modules));
  runtime.setModuleLoader(
    (path) => modules.get(path) ?? { error: new Error(`${path} can't be imported: it is not a file of this skill`) },
    resolveImport,
  );

  // No handle is disposed of: the process ends with its one job.
  const context = runtime.newContext();
  const evaluate = (code: string): QuickJSHandle => context.unwrapResult(context.evalCode(code, "clavion"));
  // Takes up what the smallest memory has beyond the job's share.
  evaluate(`new ArrayBuffer(${(totalMb - ENGINE_MB - job.memoryMb) * MB})`);
  const { entry, input, methods } = job;
  const args = [
    context.newString(JSON.stringify({ entry, input, methods, limits: LIMITS })),
    context.newFunction("tell", (line) => link.tell(context.getString(line))),
    context.newFunction("ask", (line) => context.newString(link.ask(context.getString(line)))),
    evaluate(`() => import(${JSON.stringify(`./${entry}`)})`),
  ];
  const start = evaluate(`(${guest})`);
  return () => {
    context.unwrapResult(context.callFunction(start, context.undefined, args));
    context.unwrapResult(runtime.executePendingJobs());
  };
}
