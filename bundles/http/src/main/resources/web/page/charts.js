// A line chart of the last minute.

import { html, number, show, svg } from "./dom.js";

export const SECONDS_SHOWN = 60;

const HEIGHT = 150;
const MARGIN = { left: 52, right: 8, top: 10, bottom: 22 };

/** Draws the named fields of the samples. A null leaves a gap. */
export function drawChart(figure, title, samples, now, fields) {
  const width = Math.max(200, figure.clientWidth - 32);
  const top = roundUp(Math.max(1, ...samples.flatMap((sample) => fields.map((field) => sample[field]))));
  const right = width - MARGIN.right;
  const x = (time) => right - ((now - time) / SECONDS_SHOWN) * (right - MARGIN.left);
  const y = (value) => MARGIN.top + (1 - value / top) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const latest = (field) => samples.at(-1)?.[field] ?? null;

  const line = (field) =>
    samples
      .map((sample, i) => {
        const point = `${x(sample.time).toFixed(1)} ${y(sample[field]).toFixed(1)}`;
        const continues = i > 0 && samples[i - 1][field] !== null;
        return sample[field] === null ? "" : continues ? `L${point}` : `M${point}h0`;
      })
      .join("");

  show(figure,
    html("figcaption", { class: "controls" },
      html("h3", {}, title),
      fields.map((field, i) =>
        html("span", { class: `legend series-${i}` },
          `${field} `, html("b", {}, latest(field) === null ? "–" : number(latest(field)))))),
    svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": `${title}, over the last minute` },
      [0, top / 2, top].map((value) => [
        svg("path", { class: "grid", d: `M${MARGIN.left} ${y(value)}H${right}` }),
        svg("text", { class: "tick", x: MARGIN.left - 8, y: y(value) + 4, "text-anchor": "end" }, number(value)),
      ]),
      svg("text", { class: "tick", x: MARGIN.left, y: HEIGHT - 4 }, "a minute ago"),
      svg("text", { class: "tick", x: right, y: HEIGHT - 4, "text-anchor": "end" }, "now"),
      fields.map((field, i) => svg("path", { class: `line series-${i}`, d: line(field) }))));
}

/** The next number that is round, and whose half is too. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 3, 4, 6, 8, 10].find((step) => step * power >= value);
}
