// Runs a file in a WebAssembly build of QuickJS, which has no shell of its own.
//
//   QUICKJS_BUILD=PACKAGE node shell.mjs FOLDER_WITH_NODE_MODULES FILE
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, file] = process.argv.slice(2);
const load = createRequire(resolve(folder, "package.json"));
const { newQuickJSWASMModuleFromVariant } = load("quickjs-emscripten-core");

const engine = await newQuickJSWASMModuleFromVariant(load(process.env.QUICKJS_BUILD ?? ""));
const context = engine.newContext();
const print = context.newFunction("print", (/** @type {unknown} */ line) => {
  console.log(context.getString(line));
});
context.setProp(context.global, "print", print);
context.unwrapResult(context.evalCode(readFileSync(file, "utf8")));
