// Figures, tables and charts. Users' text only ever becomes a text node.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const span = (className, text) => element("span", { className }, text);
export const number = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 3 });
export const perSecond = (value) => number(value) + "/s";
export const seconds = (value) => (value === 0 ? "" : value < 1 ? number(value * 1000) + " ms" : number(value) + " s");

export function bandwidth(bytes) {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${number(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB"][power]}/s`;
}

export function time(at, now) {
  const date = new Date(at);
  const day = date.toDateString() === new Date(now).toDateString() ? {} : { day: "numeric", month: "short" };
  return date.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit", second: "2-digit" });
}

// fill draws a table whose columns are [heading, class, what a row shows there]. A cell that
// is as it was is left alone, so that a button keeps its focus, and is not lost under a click.
export function fill(id, columns, rows, none, classOf = () => "") {
  const table = $(id);
  const wanted = [columns.map(([heading, className]) => element("th", { className, scope: "col" }, heading))];
  for (const row of rows) wanted.push(columns.map(([, className, show]) => element("td", { className }, ...[show(row)].flat())));
  if (rows.length === 0) wanted.splice(0, 1, [element("td", { className: "faint" }, none)]);
  while (table.rows.length > wanted.length) table.deleteRow(-1);
  wanted.forEach((cells, i) => {
    const tr = table.rows[i] ?? table.insertRow();
    tr.className = rows[i - 1] ? classOf(rows[i - 1]) : "";
    if (tr.cells.length !== cells.length) tr.replaceChildren(...cells);
    else cells.forEach((cell, n) => cell.isEqualNode(tr.cells[n]) || tr.cells[n].replaceWith(cell));
  });
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  return power * [1, 2, 5, 10].find((times) => most / (power * times) <= 4);
}

// chart draws one resource of some points. The lines break where nothing was measured.
export function chart(resource, points, format) {
  const [left, right, top, bottom] = [62, 552, 8, 150];
  const most = Math.max(...points.flatMap((point) => Object.values(point[resource]))) * 1.05 || 1;
  const step = roundStep(most);
  const x = (i) => left + ((right - left) * i) / points.length;
  const y = (value) => bottom - ((bottom - top) * value) / (Math.ceil(most / step) * step);
  const parts = [];
  for (let n = 0; n <= Math.ceil(most / step); n++) {
    parts.push(shape("line", { class: "grid", x1: left, x2: right, y1: y(n * step), y2: y(n * step) }));
    parts.push(shape("text", { x: left - 6, y: y(n * step) + 3, "text-anchor": "end" }, format(n * step)));
  }
  const long = new Date(points.at(-1).at) - new Date(points[0].at) > 3 * 86400e3;
  for (let i = 0; i < points.length * 0.92; i += Math.ceil(points.length / 5)) {
    const label = new Date(points[i].at).toLocaleString("en-GB", long ? { day: "numeric", month: "short" } : { weekday: "short", hour: "2-digit", minute: "2-digit" });
    parts.push(shape("text", { x: x(i), y: bottom + 14 }, label));
  }
  const lines = { area: "", demanded: "", delivered: "", promised: "" };
  points.forEach((point, i) => {
    if (!point.measured) {
      parts.push(shape("rect", { class: "down", x: x(i), y: top, width: x(i + 1) - x(i), height: bottom - top }));
      return;
    }
    lines.area += `M${x(i)} ${bottom}V${y(point[resource].delivered)}H${x(i + 1)}V${bottom}Z`;
    for (const [name, value] of Object.entries(point[resource])) lines[name] += `${points[i - 1]?.measured ? "L" : "M"}${x(i)} ${y(value)}H${x(i + 1)}`;
  });
  for (const [name, d] of Object.entries(lines)) parts.push(shape("path", { class: name === "area" ? "area delivered" : name, d }));
  $(resource).replaceChildren(...parts);
}
