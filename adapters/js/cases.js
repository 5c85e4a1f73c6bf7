// Runs cases on any JavaScript shell. It is ES5, so that small engines can read it.
//
// It keeps clear of what is under test, so that one bug does not fail every case: numbers travel as
// their bits, texts are joined with `join`, and nothing converts by itself. It does trust `typeof`,
// `===`, and arithmetic on numbers where that is exact.
(function () {
  var globalObject = Function("return this")();
  var writeLine = typeof print === "function" ? print : console.log;
  /**
   * A hot adapter defines this first. `prepare` gets the case's expression before each of its runs.
   * @type {{ runs: number, prepare?: (expression: Function, run: number) => void } | undefined}
   */
  var hot = globalObject.opspecHot;
  var HEX_DIGITS = "0123456789abcdef";

  /** @type {Record<string, boolean>} */
  var isHostGlobal = Object.create(null);
  Object.keys(globalObject).forEach(function (name) {
    isHostGlobal[name] = true;
  });

  /** Assigning to an undeclared name makes a global, which the next case must not see. */
  function removeNewGlobals() {
    Object.keys(globalObject).forEach(function (name) {
      if (!isHostGlobal[name]) delete globalObject[name];
    });
  }

  /**
   * The digits of a whole number, the highest first.
   * @param {number} whole
   * @param {number} base a power of two, so that dividing by it is exact
   * @param {number} count
   */
  function digitsOf(whole, base, count) {
    var digits = [];
    while (digits.length < count) {
      var higher = Math.floor(whole / base);
      digits.unshift(whole - higher * base);
      whole = higher;
    }
    return digits;
  }

  /**
   * @param {number} whole
   * @param {number} count
   */
  function hex(whole, count) {
    return digitsOf(whole, 16, count)
      .map(function (digit) {
        return HEX_DIGITS.charAt(digit);
      })
      .join("");
  }

  /**
   * The 64 bits of a number, in hex. ES5 has no typed arrays to read them from.
   * @param {number} number
   */
  function bitsOf(number) {
    if (isNaN(number)) return "7ff8000000000000";
    var sign = number < 0 || 1 / number < 0 ? 2048 : 0;
    var mantissa = Math.abs(number);
    if (mantissa === 0) return [hex(sign, 3), hex(0, 13)].join("");
    if (!isFinite(mantissa)) return [hex(sign + 2047, 3), hex(0, 13)].join("");

    var exponent = 1023;
    for (; mantissa >= 2; exponent += 1) mantissa /= 2;
    for (; mantissa < 1 && exponent > 1; exponent -= 1) mantissa *= 2;
    // `hex` drops the leading 1 of a normal number, as the format does.
    var fraction = hex(mantissa * 0x4000000 * 0x4000000, 13);
    return [hex(sign + (mantissa < 1 ? 0 : exponent), 3), fraction].join("");
  }

  /**
   * A string in hex, as UTF-8 that also holds lone surrogates.
   * @param {string} string
   */
  function bytesOf(string) {
    var bytes = [];
    for (var at = 0; at < string.length; at += 1) {
      var point = string.charCodeAt(at);
      var next = string.charCodeAt(at + 1);
      if (point >= 0xd800 && point < 0xdc00 && next >= 0xdc00 && next < 0xe000) {
        point = 0x10000 + (point - 0xd800) * 0x400 + (next - 0xdc00);
        at += 1;
      }
      var count = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
      var groups = count === 1 ? [point] : digitsOf(point, 64, count);
      bytes.push(hex([0, 0xc0, 0xe0, 0xf0][count - 1] + groups[0], 2));
      for (var group = 1; group < count; group += 1) bytes.push(hex(0x80 + groups[group], 2));
    }
    return bytes.join("");
  }

  /**
   * @param {unknown} value
   * @returns {string} the value as the protocol has it
   */
  function encode(value) {
    if (value === null) return '{"type":"null"}';
    if (Array.isArray(value)) {
      var items = [];
      for (var at = 0; at < value.length; at += 1) items.push(encode(value[at]));
      return ['{"type":"list","value":[', items.join(","), "]}"].join("");
    }
    switch (typeof value) {
      case "boolean":
        return ['{"type":"bool","value":', value ? "true" : "false", "}"].join("");
      case "number":
        return ['{"type":"float","hex":"', bitsOf(value), '"}'].join("");
      case "bigint":
        return ['{"type":"int","value":"', value.toString(), '"}'].join("");
      case "string":
        return ['{"type":"string","hex":"', bytesOf(value), '"}'].join("");
      case "symbol":
        var description = value.toString().slice("Symbol(".length, -1);
        return ['{"type":"symbol","value":', JSON.stringify(description), "}"].join("");
      default:
        return ['{"type":"', typeof value, '"}'].join("");
    }
  }

  /**
   * @param {string} phase
   * @param {unknown} thrown
   */
  function failure(phase, thrown) {
    var kind = thrown instanceof Error ? thrown.name : "thrown";
    return ['"outcome":"error","phase":"', phase, '","kind":', JSON.stringify(kind)].join("");
  }

  /**
   * @param {Function} program
   * @param {number} run how often it has run before
   */
  function runOnce(program, run) {
    var value;
    try {
      value = program(run);
    } catch (thrown) {
      return failure("runtime", thrown);
    } finally {
      removeNewGlobals();
    }
    return ['"outcome":"value","value":', encode(value)].join("");
  }

  /**
   * A case as a function of the run's number. A hot case's expression is a function of its own, so
   * that the JIT finds the variables in a closure, and cannot fold them away.
   * @param {string} setup
   * @param {string} expr
   * @returns {Function}
   */
  function compile(setup, expr) {
    if (!hot) return Function([setup, "\n;return (", expr, "\n);"].join(""));
    var prepare = hot.prepare;
    var runSetup = Function([setup, "\n;return function () { return (", expr, "\n); };"].join(""));
    return function (/** @type {number} */ run) {
      var expression = runSetup();
      if (prepare) prepare(expression, run);
      return expression();
    };
  }

  /**
   * A case's response. Of several runs, that is the first which differs from the one before.
   * @param {string} setup
   * @param {string} expr
   */
  function respond(setup, expr) {
    var program;
    try {
      program = compile(setup, expr);
    } catch (thrown) {
      return failure("syntax", thrown);
    }
    var first = runOnce(program, 0);
    for (var run = 1; hot && run < hot.runs; run += 1) {
      var later = runOnce(program, run);
      if (later !== first) return later;
    }
    return first;
  }

  /**
   * Programs come in hex, since engines disagree on what a string literal may hold.
   * @param {string} bytes
   */
  function decode(bytes) {
    return decodeURIComponent(bytes.replace(/../g, "%$&"));
  }

  var cases = [
    // {{#cases}}
    { id: "{{id}}", setup: "{{setup:hex}}", expr: "{{expr:hex}}" },
    // {{/cases}}
  ];

  cases.forEach(function (each) {
    var response = respond(decode(each.setup), decode(each.expr));
    writeLine(['{{mark}}{"id":"', each.id, '",', response, "}"].join(""));
  });
})();
