import { applyEdits, type FormattingOptions, getNodeValue, modify, type Node } from "jsonc-parser";
import { ClavionError } from "../errors.js";
import { parseSyntax } from "./document.js";

/** One member of another program's JSON file, which is otherwise left as it was written. */
export interface JsonMember {
  /** Undefined if the file lacks it. */
  readonly value: unknown;
  /** The whole text with this value in its place. Comments and layout are kept. */
  replacedBy(value: unknown): string;
}

function formattingOf(text: string): FormattingOptions {
  const indent = /^([ \t]+)"/m.exec(text)?.[1] ?? "  ";
  return { insertSpaces: !indent.startsWith("\t"), tabSize: indent.length, eol: "\n" };
}

function nodeAt(root: Node, path: readonly string[], what: string): Node | undefined {
  const refuse = (fault: string): ClavionError => new ClavionError("bad_request", `The ${what} is refused: ${fault}`);
  let node: Node | undefined = root;
  for (const [depth, key] of path.entries()) {
    if (!node) break;
    if (node.type !== "object") throw refuse(`${depth === 0 ? "it" : `"${path[depth - 1]}"`} is not a JSON object`);
    const members: Node[] = (node.children ?? []).filter((member) => member.children?.[0]?.value === key);
    // An edit would change the first, and its program would read the last.
    if (members.length > 1) throw refuse(`"${key}" is given twice; keep one`);
    node = members[0]?.children?.[1];
  }
  return node;
}

/** Throws `bad_request`, with the line, for text that is no JSON. A blank text counts as `{}`. */
export function findJsonMember(written: string, path: readonly string[], { what }: { what: string }): JsonMember {
  const text = written.trim() === "" ? "{}\n" : written;
  const node = nodeAt(parseSyntax(text, what), path, what);
  return {
    value: node && JSON.parse(JSON.stringify(getNodeValue(node))),
    replacedBy: (value) => applyEdits(text, modify(text, [...path], value, { formattingOptions: formattingOf(text) })),
  };
}
