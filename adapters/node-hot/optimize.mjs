// Has V8 compile each case's expression with its optimizing compiler, once two runs have shown it the types.
const LAST_RUN = 2;

// These need `--allow-natives-syntax`, and no other parser could read them outside a string.
const collectTypes = new Function("expression", "%PrepareFunctionForOptimization(expression)");
const optimize = new Function("expression", "%OptimizeFunctionOnNextCall(expression)");

/**
 * @param {Function} expression
 * @param {number} run
 */
function prepare(expression, run) {
  collectTypes(expression);
  if (run === LAST_RUN) optimize(expression);
}

Object.assign(globalThis, { opspecHot: { runs: LAST_RUN + 1, prepare } });
