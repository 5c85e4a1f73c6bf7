// Keeps a tool from npm loaded, and answers each request with what the tool makes of its source.
//
//   TRANSFORM=EXPRESSION node driver.mjs FOLDER_WITH_NODE_MODULES
//   node driver.mjs FOLDER_WITH_NODE_MODULES PACKAGE        prints the package's version
//
// The expression may use `source` and `require`. It gives the code or `{ code }`, or a promise of either.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

/** @typedef {string | { code?: string, error?: unknown, errors?: { message: string }[] }} Result */

const [folder, packageName] = process.argv.slice(2);
const require = createRequire(resolve(folder, "package.json"));

/**
 * Some tools return their errors, where others throw them.
 * @param {Result} result
 * @returns {string}
 */
function codeOf(result) {
  if (typeof result === "string") return result;
  if (result.error) throw result.error;
  if (result.errors?.length) throw new Error(result.errors[0].message);
  return result.code ?? "";
}

async function serve() {
  const transform = new Function("require", "source", `return (${process.env.TRANSFORM});`);
  for await (const line of createInterface({ input: process.stdin })) {
    const { id, expr: source } = JSON.parse(line);
    let response;
    try {
      // These are the bytes that the tool would write to a file.
      const hex = Buffer.from(codeOf(await transform(require, source))).toString("hex");
      response = { outcome: "value", value: { type: "string", hex } };
    } catch (thrown) {
      response = { outcome: "error", phase: "syntax", message: String(thrown).trim().split("\nRequire stack")[0] };
    }
    process.stdout.write(`${JSON.stringify({ id, ...response })}\n`);
  }
}

if (packageName) {
  const manifest = readFileSync(resolve(folder, "node_modules", packageName, "package.json"), "utf8");
  process.stdout.write(`${JSON.parse(manifest).version}\n`);
} else {
  await serve();
}
