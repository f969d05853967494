import { make } from "./dom.js";

const [WIDTH, TOP, BASE, MARGIN] = [480, 18, 74, 24];

/** The fuzzy sets of a program: a chart for each predicate, with a curve for each of its words. */
export function setCharts(charts) {
  return charts.map(({ name, low, high, curves }) => {
    const x = (value) => MARGIN + ((value - low) / (high - low)) * (WIDTH - 2 * MARGIN);
    const y = (degree) => BASE - degree * (BASE - TOP);
    const shapes = curves.flatMap(({ label, points, peak }, index) => {
      const outline = [[low, 0], ...points, [high, 0]].map(([at, degree]) => `${x(at)},${y(degree)}`);
      const style = `set-${index % 4}`;
      return [
        drawn("polygon", { class: style, points: outline.join(" ") }),
        drawn("text", { class: style, x: x(peak), y: TOP - 5 }, label),
      ];
    });
    const marks = new Set(curves.flatMap(({ corners }) => corners));
    const ticks = [...marks].map((at) => drawn("text", { x: x(at), y: BASE + 13 }, String(at)));
    const degrees = [0, 1].map((each) => drawn("text", { x: 10, y: y(each) + 3 }, String(each)));
    const label = `${name}: ${curves.map((curve) => curve.label).join(", ")}`;
    const frame = { viewBox: `0 0 ${WIDTH} ${BASE + 18}`, role: "img", "aria-label": label };
    const chart = drawn("svg", frame, ...shapes, ...ticks, ...degrees);
    return make("figure", make("figcaption", make("code", name)), chart);
  });
}

function drawn(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}
