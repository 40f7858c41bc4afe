// Node 20's V8 gives each `{ ...a, b }` a hidden class of its own when `b` is new to `a`. Making one then takes ten times
// as long, and all code that reads such objects stays slow: together a fifth of the daemon's time for a payment.
// A literal that begins with an empty spread means the same, and is built the ordinary way.

/** @typedef {{ type?: string, start: number, properties: SyntaxNode[] }} SyntaxNode */

/**
 * @param {unknown} tree
 * @param {number[]} found
 * @returns {number[]} Where each literal begins that adds to a spread.
 */
function leadingSpreads(tree, found = []) {
  if (typeof tree !== "object" || tree === null) return found;
  const node = /** @type {SyntaxNode} */ (tree);
  const [first, second] = node.type === "ObjectExpression" ? node.properties : [];
  if (second && first?.type === "SpreadElement") found.push(first.start);
  for (const child of Object.values(node)) leadingSpreads(child, found);
  return found;
}

/**
 * @param {string} code
 * @param {object} program Its ESTree.
 * @returns {string}
 */
export function withSharedShapes(code, program) {
  const starts = [0, ...leadingSpreads(program).sort((a, b) => a - b)];
  return starts.map((start, index) => code.slice(start, starts[index + 1])).join("...null, ");
}

/** It runs on the finished chunks, since the bundler would take the empty spreads out again. */
export const sharedShapes = {
  name: "shared-shapes",
  /**
   * @this {{ parse(code: string): object }}
   * @param {unknown} _options
   * @param {Record<string, { type: string, code: string }>} bundle
   * @returns {void}
   */
  generateBundle(_options, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type === "chunk") file.code = withSharedShapes(file.code, this.parse(file.code));
    }
  },
};
