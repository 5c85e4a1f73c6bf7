// Puts Skulpt (skulpt.org) behind opspec's wire format.
//
//     node driver.mjs PACKAGE_FOLDER

import { createRequire } from "node:module";
import path from "node:path";
import process from "node:process";

import { serve, wireFloat, wireString } from "./wire.mjs";

const Sk = createRequire(import.meta.url)(path.resolve(process.argv[2]));

/**
 * @param {any} value one of Skulpt's objects
 * @returns {import("./wire.mjs").WireValue}
 */
function encode(value) {
  const type = value.tp$name;
  switch (value.sk$type || value.ob$type.sk$klass ? "object" : type) {
    case "NoneType":
      return { type: "null" };
    case "bool":
      return { type, value: Boolean(value.v) };
    case "int":
      return { type, value: BigInt(value.v).toString() };
    case "float":
      return wireFloat(value.v);
    case "complex":
      return { type, value: [wireFloat(value.real), wireFloat(value.imag)] };
    case "str":
      return wireString(value.v);
    case "bytes":
      return { type, hex: Buffer.from(value.v).toString("hex") };
    case "list":
    case "tuple":
    case "set":
    case "frozenset":
      return { type, value: Sk.misceval.arrayFromIterable(value).map(encode) };
    case "dict":
      return { type: "map", value: value.$items().map((/** @type {any[]} */ pair) => pair.map(encode)) };
    case "function":
    case "method":
      return { type: "function" };
    default:
      return { type: "object" };
  }
}

/**
 * Runs a program as a module of its own.
 *
 * @param {string} setup
 * @param {string} expr
 */
function run(setup, expr) {
  let stdout = "";
  Sk.configure({
    __future__: Sk.python3,
    output: (/** @type {string} */ text) => (stdout += text),
    read: (/** @type {string} */ file) => Sk.builtinFiles.files[file],
  });
  let module;
  try {
    module = Sk.importMainWithBody("<stdin>", false, `${setup}\nopspec_result = ${expr}\n`, false);
  } catch (/** @type {any} */ error) {
    if (!(error instanceof Sk.builtin.BaseException)) throw error;
    const phase = error instanceof Sk.builtin.SyntaxError ? "syntax" : "runtime";
    // Writing out any other argument, such as a missing key, would run code that is under test.
    const [first] = error.args.v;
    const message = first instanceof Sk.builtin.str ? first.v : "";
    return { outcome: "error", phase, kind: error.tp$name, message };
  }
  return { outcome: "value", value: encode(module.$d.opspec_result), stdout };
}

await serve(run);
