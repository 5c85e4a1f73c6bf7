import { createRequire } from "node:module";

// lint-foreign keeps its packages under target/ and names the place in NODE_PATH, which only
// require() honours.
const require = createRequire(import.meta.url);
const js = require("@eslint/js");
const globals = require("globals");

const browser = ["src/**/*.js"];
const anyShell = ["adapters/js/*.js"];

export default [
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  { files: browser, languageOptions: { globals: globals.browser } },
  {
    files: anyShell,
    languageOptions: { ecmaVersion: 5, sourceType: "script", globals: { print: "readonly", console: "readonly" } },
    rules: { "no-var": "off" },
  },
  { ignores: [...browser, ...anyShell], languageOptions: { globals: globals.node } },
];
