// The SVG charts of a service's history.

import { $ } from "./view.js";

// The edges of the plot, in the units of the SVG's viewBox.
const left = 62;
const right = 552;
const top = 8;
const bottom = 150;

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// gridStep returns a round distance between grid lines, such that at most four steps reach the maximum.
function gridStep(maximum) {
  const power = 10 ** Math.floor(Math.log10(maximum / 4));
  return power * [1, 2, 5, 10].find((factor) => maximum / (power * factor) <= 4);
}

function timeLabels(points, x) {
  const overThreeDays = new Date(points.at(-1).at) - new Date(points[0].at) > 3 * 86400e3;
  const format = overThreeDays
    ? { day: "numeric", month: "short" }
    : { weekday: "short", hour: "2-digit", minute: "2-digit" };
  const labels = [];
  for (let i = 0; i < points.length * 0.92; i += Math.ceil(points.length / 5)) {
    const text = new Date(points[i].at).toLocaleString("en-GB", format);
    labels.push(svgElement("text", { x: x(i), y: bottom + 14 }, text));
  }
  return labels;
}

// drawChart draws the history of one resource, "bandwidth" or "throughput". The lines break where nothing was measured.
export function drawChart(resource, points, format) {
  const maximum = Math.max(...points.flatMap((point) => Object.values(point[resource]))) * 1.05 || 1;
  const step = gridStep(maximum);
  const steps = Math.ceil(maximum / step);
  const x = (i) => left + ((right - left) * i) / points.length;
  const y = (value) => bottom - ((bottom - top) * value) / (steps * step);

  const shapes = [];
  for (let n = 0; n <= steps; n++) {
    shapes.push(svgElement("line", { class: "grid", x1: left, x2: right, y1: y(n * step), y2: y(n * step) }));
    shapes.push(svgElement("text", { x: left - 6, y: y(n * step) + 3, "text-anchor": "end" }, format(n * step)));
  }
  shapes.push(...timeLabels(points, x));

  const paths = { area: "", demanded: "", delivered: "", promised: "" };
  points.forEach((point, i) => {
    if (!point.measured) {
      shapes.push(svgElement("rect", { class: "down", x: x(i), y: top, width: x(i + 1) - x(i), height: bottom - top }));
      return;
    }
    paths.area += `M${x(i)} ${bottom}V${y(point[resource].delivered)}H${x(i + 1)}V${bottom}Z`;
    const command = points[i - 1]?.measured ? "L" : "M";
    for (const [name, value] of Object.entries(point[resource])) {
      paths[name] += `${command}${x(i)} ${y(value)}H${x(i + 1)}`;
    }
  });
  for (const [name, d] of Object.entries(paths)) {
    shapes.push(svgElement("path", { class: name === "area" ? "area delivered" : name, d }));
  }
  $(resource).replaceChildren(...shapes);
}
