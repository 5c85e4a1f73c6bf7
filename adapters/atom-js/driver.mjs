// Puts ATOM's JavaScript interpreter (github.com/SanRenSei/ATOM) behind opspec's wire format.
//
//     node driver.mjs [--version] CHECKOUT
//
// Nothing is written to the checkout. Needs Node.js 20.6 or later.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { register } from "node:module";
import path from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

/**
 * The parts of ATOM's own objects that the driver reads.
 *
 * @typedef {object} AtomValue
 * @property {string | null} type
 * @property {boolean} boolVal
 * @property {number} intVal
 * @property {string} strVal
 * @property {AtomValue[] | {toList(): AtomValue[]}} arrVal a plain array in early commits
 * @property {AtomScope | AtomValue | null} objVal
 *
 * @typedef {{children: object[], eval(): AtomValue | null}} AtomExpression
 * @typedef {{branches: [AtomExpression[], AtomExpression[]][]}} AtomScope
 * @typedef {{run(program: string): AtomValue | null, parse(program: string): void, reset(): void}} Atom
 * @typedef {{type: string, value?: unknown}} WireValue
 */

const MODULES = "web_interpreter/atom";
const CONTROLLER = { type: "controller" };
/** For what has no form on the wire: a value without a type, an array inside itself. */
const OPAQUE = { type: "object" };

/**
 * @param {string} message
 * @returns {never}
 */
function refuse(message) {
  process.stderr.write(`atom-js: ${message}\n`);
  process.exit(2);
}

/**
 * ATOM has no version number, so this is the commit of the checkout.
 *
 * @param {string} checkout
 */
function commit(checkout) {
  if (!existsSync(path.join(checkout, ".git"))) return "unknown";
  const describe = ["describe", "--always", "--dirty", "--abbrev=7", "--exclude=*"];
  const git = spawnSync("git", describe, { cwd: checkout, encoding: "utf8" });
  return git.status === 0 ? git.stdout.trim() : "unknown";
}

/**
 * Notes every property reachable from `roots`, and returns a function that puts them all back.
 * ATOM keeps its state in static fields, and its own reset() misses some. Loading its modules
 * again for each request would do as well, but Node.js never frees a module.
 *
 * @param {object[]} roots
 */
function snapshot(roots) {
  const objects = new Set(roots);
  /** @type {[object, Map<string | symbol, unknown>][]} */
  const saved = [];
  for (const object of objects) {
    const properties = new Map(Reflect.ownKeys(object).map((key) => [key, Reflect.get(object, key)]));
    saved.push([object, properties]);
    for (const value of properties.values()) {
      if (typeof value === "object" && value !== null) objects.add(value);
    }
  }
  return () => {
    for (const [object, properties] of saved) {
      for (const key of Reflect.ownKeys(object)) {
        if (!properties.has(key)) Reflect.deleteProperty(object, key);
      }
      for (const [key, value] of properties) Reflect.set(object, key, value);
    }
  };
}

/** What ATOM has printed during the current request. */
let printed = "";

/**
 * @param {string} directory
 * @returns {Promise<Atom>}
 */
async function load(directory) {
  // What ATOM expects of a browser. THROUGH stops silently at its deadline, so there is none.
  Object.assign(globalThis, { window: { atomBeginTime: 0, atomTimeout: Infinity }, name: "" });
  console.log = (text) => {
    printed += `${text}\n`;
  };
  // The files are ES modules, but no package.json says so.
  register("data:text/javascript,export const load = (url, _, next) => next(url, { format: 'module' })");

  /** @param {string} file */
  const classIn = async (file) => (await import(pathToFileURL(path.join(directory, file)).href)).default;
  const runtime = await classIn("ATOMRuntime.js"); // first, since the modules import each other
  const element = await classIn("ATOMElement.js");
  const Template = await classIn("ATOMTemplate.js");
  const classes = await Promise.all(readdirSync(directory).filter((file) => file.endsWith(".js")).map(classIn));
  return {
    run: (program) => runtime.processInput(program),
    parse: (program) => element.fromTemplate(new Template(program)),
    reset: snapshot(classes.filter(Boolean)),
  };
}

/**
 * ATOM's integers are doubles here, so one may turn out fractional or infinite.
 *
 * @param {number} number
 * @returns {WireValue}
 */
function encodeNumber(number) {
  if (Number.isInteger(number)) return { type: "int", value: BigInt(number).toString() };
  return { type: "float", value: String(number).replace("Infinity", "inf").replace("NaN", "nan") };
}

/**
 * A map if every branch is `constant: result`, and otherwise opaque.
 *
 * @param {AtomScope} scope
 * @param {object[]} enclosing
 * @returns {WireValue}
 */
function encodeController(scope, enclosing) {
  if (enclosing.includes(scope)) return CONTROLLER;
  /** @param {AtomExpression[]} statements */
  const evaluate = (statements) => encode(statements.map((each) => each.eval()).at(-1), [...enclosing, scope]);
  /** @param {AtomExpression} expression */
  const isConstant = ({ children }) => children.length === 1 && children[0].constructor.name === "ATOMValue";

  /** @type {Map<string, [WireValue, WireValue]>} */
  const entries = new Map();
  for (const [condition, body] of [...scope.branches]) {
    if (condition.length === 0 && body.length === 0) continue; // how `{}` is parsed
    if (condition.length !== 1 || body.length === 0 || !isConstant(condition[0])) return CONTROLLER;
    try {
      // Writing a key puts a new branch in front, and lookup takes the first.
      const key = evaluate(condition);
      if (!entries.has(JSON.stringify(key))) entries.set(JSON.stringify(key), [key, evaluate(body)]);
    } catch {
      return CONTROLLER; // the branch needs an argument
    }
  }
  return { type: "map", value: [...entries.values()] };
}

/**
 * Walks a value, since ATOM's own text form loses information.
 *
 * @param {AtomValue | null | undefined} value
 * @param {object[]} enclosing the arrays and controllers that hold it
 * @returns {WireValue}
 */
function encode(value, enclosing) {
  if (value === null || value === undefined) return { type: "null" };
  switch (value.type) {
    case "NULL":
      return { type: "null" };
    case "BOOLEAN":
      return { type: "bool", value: value.boolVal };
    case "INT":
      return encodeNumber(value.intVal);
    case "STRING":
      return { type: "string", value: value.strVal };
    case "ARRAY": {
      const array = value.arrVal;
      if (enclosing.includes(array)) return OPAQUE;
      const items = Array.isArray(array) ? array : array.toList();
      return { type: "list", value: Array.from(items, (item) => encode(item, [...enclosing, array])) };
    }
    case "OBJECT":
      if (!value.objVal) return OPAQUE;
      // Indexing a literal wraps the element in a second value, which prints as the element.
      return "branches" in value.objVal ? encodeController(value.objVal, enclosing) : encode(value.objVal, enclosing);
    default:
      return OPAQUE;
  }
}

/**
 * The response, without its id.
 *
 * @param {Atom} atom
 * @param {string} program
 */
function answer(atom, program) {
  try {
    atom.parse(program);
  } catch (thrown) {
    return { outcome: "error", phase: "syntax", message: String(thrown) }; // without the lexer's log
  }
  atom.reset();
  printed = "";
  let result;
  try {
    result = atom.run(program);
  } catch (thrown) {
    // Operands with no operator between them are noticed only when they are evaluated.
    const message = String(thrown);
    const phase = message.includes("not enough operators") ? "syntax" : "runtime";
    return { outcome: "error", phase, message, stdout: printed || undefined };
  }
  const stdout = printed || undefined; // before encoding, which runs the branches of controllers
  return { outcome: "value", value: encode(result, []), stdout };
}

/**
 * Half a surrogate pair, which UTF-8 cannot hold, becomes U+FFFD.
 *
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
}

/** @param {string} directory */
async function serve(directory) {
  const atom = await load(directory).catch((error) => refuse(`cannot load ATOM from ${directory}: ${error}`));
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    if (line.trim() === "") continue;
    /** @type {{id: string, setup?: string, expr: string}} */
    const { id, setup, expr } = JSON.parse(line);
    // Variables die with the call, so both parts make one program.
    const program = setup?.trim() ? `${setup}\n;\n${expr}` : expr;
    const response = JSON.stringify({ id, ...answer(atom, program) }, wellFormed);
    // Wait until it is out: the next program may hang, and must not take this answer with it.
    await new Promise((written) => process.stdout.write(`${response}\n`, written));
  }
}

const args = process.argv.slice(2);
const wantsVersion = args[0] === "--version";
if (args.length !== (wantsVersion ? 2 : 1)) {
  refuse("usage: node driver.mjs [--version] CHECKOUT");
}
const checkout = path.resolve(args[args.length - 1]);
if (!existsSync(path.join(checkout, MODULES, "ATOMRuntime.js"))) {
  refuse(`no ATOM at ${checkout}: expected a checkout of SanRenSei/ATOM (with ${MODULES}/ATOMRuntime.js)`);
}
if (wantsVersion) {
  process.stdout.write(`${commit(checkout)}\n`);
} else {
  await serve(path.join(checkout, MODULES));
}
