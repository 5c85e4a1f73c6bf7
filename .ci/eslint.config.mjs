import { createRequire } from "node:module";

// lint-foreign keeps its packages under target/ and names the place in NODE_PATH, which only
// require() honours.
const require = createRequire(import.meta.url);
const js = require("@eslint/js");
const globals = require("globals");

const browser = ["src/**/*.js"];

export default [
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  { files: browser, languageOptions: { globals: globals.browser } },
  { ignores: browser, languageOptions: { globals: globals.node } },
];
