// The probe's `read`, which every examination calls twice. An ABI coder takes longer over it than the node does.
import { malformed } from "@clavion/chain";
import type { Hex } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { probe, wordOf } from "../abi.js";
import type { Question } from "./watch.js";

export type Answers = readonly { given: boolean; value: bigint }[];

const SELECTOR = AbiFunction.getSelector(probe.read);

function word(value: number): string {
  return value.toString(16).padStart(64, "0");
}

function encodeQuestion({ target, data }: Question): string {
  const digits = data.slice(2);
  const padded = digits.padEnd(Math.ceil(digits.length / 64) * 64, "0");
  return `${target.slice(2).toLowerCase().padStart(64, "0")}${word(64)}${word(digits.length / 2)}${padded}`;
}

export function encodeRead(questions: readonly Question[]): Hex {
  let offsets = "";
  let bodies = "";
  for (const question of questions) {
    offsets += word(32 * questions.length + bodies.length / 2);
    bodies += encodeQuestion(question);
  }
  return `${SELECTOR}${word(32)}${word(questions.length)}${offsets}${bodies}`;
}

/** An offset, a count, and two words for each answer. */
export function decodeRead(output: Hex): Answers {
  const count = Number(wordOf(output, 1));
  if (output.length !== 2 + 128 * (count + 1)) throw malformed("simulation");
  return Array.from({ length: count }, (_, index) => {
    const [given, value] = [wordOf(output, 2 + 2 * index), wordOf(output, 3 + 2 * index)];
    if (given === undefined || given > 1n || value === undefined) throw malformed("simulation");
    return { given: given === 1n, value };
  });
}
