// Draws a merged plan: round trips on the left, the calls that ride on them, then the requests.

import { counted, figures, html, number, show, svg } from "./dom.js";

const MAX_REQUESTS = 40;
const MAX_NODES = 160;
const MAX_REASONS = 20;
const BOX = { height: 42, step: 52, padding: 10, letter: 7.25, gap: 150, letters: 58 };

export function showPlan(element, plan) {
  element.hidden = plan.nodes.length === 0;
  const { nodes, edges } = firstPart(plan);
  const invariants = [...new Set(edges.map((edge) => edge.invariant).filter(Boolean))];
  show(element,
    html("h3", {}, "Merged plan"),
    html("dl", { class: "figures" }, figures({
      Strategy: plan.strategy,
      "Estimate, each alone": `${number(plan.cost_alone_ms)} ms`,
      "Estimate, merged": `${number(plan.cost_merged_ms)} ms`,
      Saving: `${number(plan.savings_percentage)}%`,
      "Sharing factor": `${number(plan.sharing_factor)}%`,
    })),
    html("div", { class: "scroll" }, draw(nodes, edges, invariants)),
    nodes.length < plan.nodes.length &&
      html("p", { class: "note" }, `${counted(plan.nodes.length - nodes.length, "more node")} not drawn`),
    invariants.length > 0 && [
      html("h4", {}, "Invariants behind the merges"),
      html("ol", {}, invariants.map((invariant) => html("li", {}, html("code", {}, invariant)))),
    ],
    plan.not_merged.length > 0 && [
      html("h4", {}, "Related, but not merged"),
      html("ul", {}, plan.not_merged.slice(0, MAX_REASONS).map(({ left, right, reason }) =>
        html("li", {}, html("code", {}, left), " and ", html("code", {}, right), `: ${reason}`))),
    ]);
}

/** The first requests, with all that they need, in the order in which they need it. */
function firstPart(plan) {
  const all = new Map(plan.nodes.map((node) => [node.id, { ...node, inputs: [] }]));
  plan.edges.forEach((edge) => all.get(edge.to).inputs.push(all.get(edge.from)));
  const kept = new Set();
  const keep = (node) => {
    if (!kept.has(node)) {
      kept.add(node);
      node.inputs.forEach(keep);
      node.column = Math.max(0, ...node.inputs.map((input) => (input.column ?? 0) + 1));
    }
  };
  const requests = [...all.values()].filter((node) => node.kind === "request");
  requests.slice(0, MAX_REQUESTS).forEach((request) => kept.size < MAX_NODES && keep(request));
  const last = Math.max(0, ...[...kept].map((node) => node.column));
  requests.forEach((request) => (request.column = last));
  const edges = plan.edges
    .map((edge) => ({ ...edge, from: all.get(edge.from), to: all.get(edge.to) }))
    .filter((edge) => kept.has(edge.to));
  return { nodes: [...kept], edges };
}

/** Gives each node its box. */
function place(nodes, edges) {
  const columns = [];
  nodes.forEach((node) => (columns[node.column] ??= []).push(node));
  const height = BOX.step * Math.max(1, ...columns.filter(Boolean).map((column) => column.length));
  let x = 2;
  for (const column of columns.filter(Boolean)) {
    const letters = Math.max(...column.flatMap((node) => [node.label.length, detail(node).length]));
    const width = Math.min(letters, BOX.letters) * BOX.letter + 2 * BOX.padding;
    column.forEach((node, i) => Object.assign(node, { x, width, y: ((i + 0.5) * height) / column.length }));
    x += width + BOX.gap;
  }
  return { width: x - BOX.gap + 2, height };
}

function detail(node) {
  return [
    node.shared && "shared",
    node.kind === "trip" && "round trip",
    node.kind === "trip" && node.rows !== undefined && `~${counted(Math.round(node.rows), "row")}`,
    node.kind === "request" && "request",
  ].filter(Boolean).join(" · ");
}

function draw(nodes, edges, invariants) {
  const { width, height } = place(nodes, edges);
  return svg("svg", { width, height, role: "group", "aria-label": "The merged graph" },
    edges.map((edge) => drawEdge(edge, invariants)),
    nodes.map(drawNode));
}

function drawEdge(edge, invariants) {
  const { from, to } = edge;
  const start = from.x + from.width;
  const middle = start + 40;
  return svg("g", { class: edge.relation === "uses" ? "edge" : "edge merge" },
    svg("path", { d: `M${start} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${start + 80} ${to.y}H${to.x}` }),
    edge.relation !== "uses" &&
      svg("text", { x: to.x - 6, y: to.y - 6, "text-anchor": "end" },
        edge.relation + (edge.invariant ? ` (${invariants.indexOf(edge.invariant) + 1})` : "")));
}

function drawNode(node) {
  const label = node.label.length > BOX.letters ? `${node.label.slice(0, BOX.letters - 1)}…` : node.label;
  return svg("g", { class: `node ${node.kind}${node.shared ? " shared" : ""}`, tabindex: 0 },
    svg("title", {}, node.label),
    svg("rect", { x: node.x, y: node.y - BOX.height / 2, width: node.width, height: BOX.height, rx: 6 }),
    svg("text", { x: node.x + BOX.padding, y: node.y - 3 }, label),
    svg("text", { class: "detail", x: node.x + BOX.padding, y: node.y + 13 }, detail(node)));
}
