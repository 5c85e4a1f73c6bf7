// Choosing a cell. The address's fragment is a rule's id, and the panel tells about that rule.
// Whatever comes from a pack or a report enters the page only as a text node.
"use strict";

/**
 * @typedef {{place: string, grounds: number, examples: [string, string, number | null][]}} Rule
 * @typedef {{says: string, code: string, section: string, basis: keyof typeof BASES, gives: string[],
 *   effect: string | null, errata: number[]}} Grounds
 * @typedef {{id: string, printed: string, correction: string, reason: string}} Erratum
 * @typedef {{rules: Record<string, Rule>, grounds: Grounds[], paths: string[][], errata: Erratum[]}} Details
 * @typedef {{verdict: string, program: string, expected: string, actual: string,
 *   cause: string | null, reason: string | null}} Departure
 * @typedef {{cases: number, departed: number, departures: Departure[]}} Finding
 * @typedef {{title: string, file: string,
 *   rules: Record<string, {cases: number, departed: number} | undefined>}} Entrant
 * @typedef {Node | string} Child
 */

const BASES = {
  stated: "stated by the document",
  erratum: "an erratum to the document",
  inferred: "inferred: the document does not say it",
  observed: "observed in a real implementation",
};

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {string} id */
const embedded = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

/** @type {Details} */
const details = embedded("details");
/** @type {Record<string, Finding | undefined> | null} */
const findings = embedded("findings");
/** @type {Entrant[]} */
const entrants = embedded("entrants") ?? [];
const panel = /** @type {HTMLElement} */ (document.getElementById("detail"));
const panelBody = panel.appendChild(document.createElement("div"));

/** @param {HTMLElement} cell */
const rulesOf = (cell) => (cell.dataset.rules ?? "").split(" ").map(decodeURIComponent);

/** @param {string} id */
const departsIn = (id) => Boolean(findings?.[id]?.departed) || entrants.some(({ rules }) => rules[id]?.departed);

/** @param {string} id */
const fragment = (id) => `#${encodeURIComponent(id).replaceAll("%2F", "/")}`;

/** @param {ParentNode} parent */
const cellsIn = (parent) => /** @type {HTMLElement[]} */ ([...parent.querySelectorAll("[data-rules]")]);

const cellOfRule = new Map(cellsIn(document).flatMap((cell) => rulesOf(cell).map((id) => [id, cell])));

/** @type {HTMLElement | undefined} */
let chosen;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 */
function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** A pack's sentence, with its backticks as code. @param {string} text */
function prose(text) {
  const pieces = text.split("`");
  if (pieces.length % 2 === 0) return [text];
  return pieces.map((piece, index) => (index % 2 ? make("code", {}, piece) : piece));
}

/** Labelled values, without the empty ones. @param {Record<string, Child | null | undefined>} values */
function fields(values) {
  const rows = Object.entries(values).flatMap(([label, value]) =>
    value ? [make("dt", {}, label), make("dd", {}, value)] : [],
  );
  return make("dl", { className: "fields" }, ...rows);
}

/** For a cell that stands for several operators or types. @param {string[]} ids @param {string} current */
function picker(ids, current) {
  const option = (/** @type {string} */ id) => {
    const label = details.rules[id].place + (departsIn(id) ? "  ✕" : "");
    return make("option", { value: id, selected: id === current }, label);
  };
  const select = make("select", { ariaLabel: `The ${ids.length} rules in this cell` }, ...ids.map(option));
  select.addEventListener("change", () => {
    history.replaceState(null, "", fragment(select.value));
    followAddress();
    panel.querySelector("select")?.focus();
  });
  return select;
}

/** @param {Erratum} erratum */
function erratumNote({ id, printed, correction, reason }) {
  const link = make("a", { href: `errata.html${fragment(id)}` }, "Erratum");
  const wrong = make("q", { className: "actual" }, ...prose(printed));
  const right = make("q", { className: "expected" }, ...prose(correction));
  const change = [": printed ", wrong, ", read as ", right, ". "];
  return make("p", { className: "note" }, make("span", {}, link, ...change, ...prose(reason)));
}

/** The grounds are told only if they are new. @param {Departure} departure @param {Departure} [previous] */
function departureFields({ verdict, program, expected, actual, cause, reason }, previous) {
  const isTold = previous?.verdict === verdict && previous.cause === cause && previous.reason === reason;
  const grounds = reason ? make("span", {}, ...prose(reason)) : make("pre", {}, cause ?? "no cause found");
  const list = fields({
    program: make("pre", {}, program),
    expected: make("pre", { className: "expected" }, expected),
    actual: make("pre", { className: "actual" }, actual),
    [verdict]: isTold ? null : grounds,
  });
  list.classList.add("departure");
  return list;
}

/** @param {Finding | undefined} finding */
function results(finding) {
  if (!finding) return [make("h3", {}, "This run has no case about it")];
  const cases = `${finding.cases} ${finding.cases === 1 ? "case" : "cases"}`;
  const title = finding.departed ? `✕ Departs in ${finding.departed} of ${cases}` : `✓ Agrees in ${cases}`;
  const departures = finding.departures.map((each, index, all) => departureFields(each, all[index - 1]));
  return [make("h3", {}, title), ...departures];
}

/** Each run's result, with a link to its own page. @param {string} id */
function sideBySide(id) {
  const rows = entrants.flatMap(({ title, file, rules }) => {
    const { cases, departed } = rules[id] ?? { cases: 0, departed: 0 };
    const result = departed ? `✕ departs in ${departed} of ${cases}` : `✓ agrees in ${cases}`;
    const link = make("a", { href: file + fragment(id) }, title);
    return [make("dt", {}, link), make("dd", { className: departed ? "actual" : "" }, cases ? result : "no cases")];
  });
  return rows.length ? [make("h3", {}, "Implementations"), make("dl", { className: "fields" }, ...rows)] : [];
}

/** Choosing an example marks the branches that it takes in `code`. @param {Rule} rule @param {HTMLElement} code */
function examples(rule, code) {
  const rows = rule.examples.map(([program, result, path]) => {
    const row = make("div", { className: "example" }, make("pre", {}, program), make("pre", {}, result));
    if (path === null) return row;
    const choose = () => {
      for (const other of rows) other.classList.toggle("traced", other === row);
      code.replaceChildren(...details.paths[path].map((text, index) => (index % 2 ? make("mark", {}, text) : text)));
    };
    return Object.assign(row, { tabIndex: 0, onfocus: choose, onpointerenter: choose });
  });
  const first = rows.find((row) => row.onfocus);
  first?.dispatchEvent(new FocusEvent("focus"));
  const title = first ? "Examples, and the branch that each takes" : "Examples";
  return rows.length ? [make("h3", {}, title), ...rows] : [];
}

/** @param {string} id @param {HTMLElement} cell */
function describe(id, cell) {
  const rule = details.rules[id];
  const grounds = details.grounds[rule.grounds];
  const ids = rulesOf(cell);
  const close = make("button", { type: "button", ariaLabel: "Close", onclick: letGo }, "✕");
  const code = make("pre", { className: "code" }, grounds.code);
  return [
    make("header", {}, make("h2", {}, rule.place), close),
    ...(ids.length > 1 ? [picker(ids, id)] : []),
    make("p", {}, ...prose(grounds.says)),
    ...(grounds.code ? [code] : []),
    fields({
      gives: [grounds.gives.join(" or "), grounds.effect].filter(Boolean).join(", "),
      replaces: cell.dataset.was && make("code", {}, cell.dataset.was),
      basis: BASES[grounds.basis],
      section: grounds.section,
      rule: make("a", { href: fragment(id) }, id),
    }),
    ...grounds.errata.map((index) => erratumNote(details.errata[index])),
    ...(findings ? results(findings[id]) : []),
    ...sideBySide(id),
    ...examples(rule, code),
  ];
}

/** A grid is one stop for Tab, at this cell. @param {HTMLElement} cell */
function makeTabStop(cell) {
  for (const other of cellsIn(cell.closest("table") ?? cell)) other.tabIndex = other === cell ? 0 : -1;
}

function addressedRule() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return "";
  }
}

function followAddress() {
  const id = addressedRule();
  chosen?.removeAttribute("aria-current");
  chosen = cellOfRule.get(id);
  panel.classList.toggle("chosen", Boolean(chosen));
  panelBody.replaceChildren(...(chosen ? describe(id, chosen) : []));
  const target = chosen ?? document.getElementById(id);
  if (target?.closest("[hidden]")) {
    document.dispatchEvent(new Event("unfilter"));
    target.scrollIntoView();
  }
  if (!chosen) return;
  chosen.setAttribute("aria-current", "true");
  makeTabStop(chosen);
  panel.scrollTop = 0;
  const { top, bottom } = chosen.getBoundingClientRect();
  chosen.scrollIntoView({ block: top < 0 || bottom > innerHeight ? "center" : "nearest", inline: "nearest" });
  chosen.focus({ preventScroll: true });
}

function letGo() {
  chosen?.focus({ preventScroll: true });
  history.pushState(null, "", location.href.split("#")[0]);
  followAddress();
}

/** Of the rules in a cell, one that departs is the one to see first. @param {HTMLElement} cell */
function leadingRule(cell) {
  const ids = rulesOf(cell);
  return ids.find(departsIn) ?? ids[0];
}

/** @param {HTMLElement} cell @param {[number, number]} step */
function move(cell, [down, right]) {
  const [table, row, column] = [cell.closest("table"), cell.closest("tr"), cell.closest("td")];
  const box = row && column && table?.rows[row.rowIndex + down]?.cells[column.cellIndex + right];
  const next = box && cellsIn(box)[0];
  if (!next) return;
  makeTabStop(next);
  next.focus();
  if (chosen) {
    history.replaceState(null, "", fragment(leadingRule(next)));
    followAddress();
  }
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const step = event.altKey || event.ctrlKey || event.metaKey ? undefined : ARROWS[key];
  if (key === "Escape" && chosen) {
    letGo();
  } else if (step && target instanceof HTMLElement && target.matches("table [data-rules]")) {
    event.preventDefault();
    move(target, step);
  } else if (key === "Enter" && chosen && target === chosen) {
    // The panel comes last in the page, too far for Tab.
    event.preventDefault();
    panel.focus();
  }
});

for (const cell of cellsIn(document)) cell.setAttribute("href", fragment(leadingRule(cell)));
for (const table of document.querySelectorAll("table")) cellsIn(table).slice(0, 1).forEach(makeTabStop);
window.addEventListener("hashchange", followAddress);
followAddress();
