// Puts Brython (brython.info) behind opspec's wire format.
//
//     node driver.mjs PACKAGE_FOLDER

import { readFileSync } from "node:fs";
import path from "node:path";
import process from "node:process";
import { runInThisContext } from "node:vm";

import { serve, wireFloat, wireString } from "./wire.mjs";

// Brython is a script for a web page, and needs this much of one. What it logs is no answer.
/** @type {any} */
const page = globalThis;
Object.assign(page, { self: page, module: {}, location: new URL("file:///driver"), addEventListener() {} });
console.log = console.error;
runInThisContext(readFileSync(path.join(process.argv[2], "brython.js"), "utf8"));
page.document.dispatchEvent = () => {};

const brython = page.__BRYTHON__;
const helpers = brython.runPythonSource(`
class Output:
    def write(self, text):
        self.parts.append(text)

def compiled(setup, expr):
    return compile(setup, "setup", "exec"), compile(expr, "expr", "eval")

def evaluate(statements, expression, parts):
    output = Output()
    output.parts = parts
    variables = {"print": lambda *values: print(*values, file=output)}
    exec(statements, variables)
    return eval(expression, variables)
`);

/**
 * @param {any} value one of Brython's objects
 * @returns {import("./wire.mjs").WireValue}
 */
function encode(value) {
  const type = brython.class_name(value);
  switch (type) {
    case "NoneType":
      return { type: "null" };
    case "bool":
      return { type, value };
    case "int":
      return { type, value: BigInt(value).toString() };
    case "float":
      return wireFloat(value.value ?? value);
    case "complex":
      return { type, value: [value.real, value.imag].map((part) => wireFloat(part.value ?? part)) };
    case "str":
      return wireString(String(value));
    case "bytes":
      return { type, hex: Buffer.from(value.source).toString("hex") };
    case "list":
    case "tuple":
    case "set":
    case "frozenset":
      return { type, value: Array.from(brython.make_js_iterator(value), encode) };
    case "dict": {
      const entries = Array.from(brython.builtins.dict.$iter_items(value));
      return { type: "map", value: entries.map((entry) => [encode(entry.key), encode(entry.value)]) };
    }
    case "function":
    case "method":
      return { type: "function" };
    default:
      return { type: "object" };
  }
}

/**
 * Compiles both parts of a program, and then runs them with variables of their own.
 *
 * @param {string} setup
 * @param {string} expr
 */
function run(setup, expr) {
  const printed = brython.$list([]);
  const frame = brython.frame_obj;
  let phase = "syntax";
  let value;
  try {
    const sources = [setup, expr.trim()].map(brython.String);
    const code = brython.$call(brython.$getattr(helpers, "compiled"), ...sources);
    phase = "runtime";
    value = brython.$call(brython.$getattr(helpers, "evaluate"), ...code, printed);
  } catch (/** @type {any} */ error) {
    brython.frame_obj = frame; // An exception that no Python code catches leaves its frames behind.
    if (!(error instanceof Error)) {
      return { outcome: "error", phase, kind: brython.class_name(error), message: String(error.args?.[0]) };
    }
    if (phase === "syntax") throw error;
    // This is how a running program sees an exception of JavaScript. No case expects that kind.
    return { outcome: "error", phase, kind: "JavascriptError", message: String(error) };
  }
  return { outcome: "value", value: encode(value), stdout: printed.join("") };
}

await serve(run);
