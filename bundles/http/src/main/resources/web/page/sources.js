// The sources, with their state, counts, calls and invariants.

import { byId, counted, html, number, show } from "./dom.js";

/** By name. A card is made again only when its source changes, so it keeps focus and stays open. */
let cards = new Map();

export function showSources({ sources, problems }, stats) {
  show(byId("problems"), problems.map((problem) => html("li", {}, problem)));
  const before = cards;
  cards = new Map();
  for (const source of sources) {
    const known = before.get(source.name);
    const key = JSON.stringify(source);
    const card = known?.key === key ? known : { key, element: describe(source) };
    cards.set(source.name, card);
    const { calls_asked = 0, calls_made = 0, rows_fetched = 0 } = stats.sources[source.name] ?? {};
    card.element.querySelector(".counts").textContent =
      `${counted(calls_asked, "call")} asked, ${number(calls_made)} made, ${counted(rows_fetched, "row")}`;
  }
  if (before.size !== cards.size || [...cards].some(([name, card]) => before.get(name) !== card)) {
    show(byId("sources"), [...cards.values()].map((card) => card.element));
  }
}

function describe(source) {
  const trouble = source.reason ?? source.warning;
  return html("article", { class: "card source" },
    html("div", { class: "controls" },
      html("h3", {}, source.name),
      html("span", { class: "state", "data-state": source.state }, source.state),
      html("span", { class: "note", title: source.bundle ?? "" }, source.kind),
      html("span", { class: "counts note" })),
    trouble && html("p", { class: "error" }, trouble),
    html("ul", { class: "calls", "aria-label": "Code calls" },
      source.signatures.map((signature) => html("li", {}, html("code", {}, signature)))),
    source.invariants.length > 0 &&
      html("details", {},
        html("summary", {}, counted(source.invariants.length, "invariant")),
        html("ol", { class: "invariants" },
          source.invariants.map((invariant) => html("li", {}, html("code", {}, invariant))))));
}
