// The wire format, for a Python that is written in JavaScript.

import process from "node:process";
import { createInterface } from "node:readline";

/** @typedef {{type: string, value?: unknown, hex?: string}} WireValue */

/**
 * @param {number} value
 * @returns {WireValue}
 */
export function wireFloat(value) {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  return { type: "float", hex: bytes.toString("hex") };
}

/**
 * @param {string} value
 * @returns {WireValue} UTF-8, with a lone surrogate in three bytes
 */
export function wireString(value) {
  const parts = Array.from(value, (character) => {
    const unit = character.charCodeAt(0);
    return /\p{Surrogate}/u.test(character)
      ? Buffer.from([0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)])
      : Buffer.from(character);
  });
  return { type: "string", hex: Buffer.concat(parts).toString("hex") };
}

/**
 * Answers each request. What `run` throws is a fault of the implementation, and no program's answer.
 *
 * @param {(setup: string, expr: string) => object} run
 */
export async function serve(run) {
  for await (const line of createInterface({ input: process.stdin })) {
    if (line.trim() === "") continue;
    const { id, setup = "", expr } = JSON.parse(line);
    let response;
    try {
      response = run(setup, expr);
    } catch (fault) {
      response = { outcome: "crash", message: String(fault) };
    }
    process.stdout.write(`${JSON.stringify({ id, ...response })}\n`);
  }
}
