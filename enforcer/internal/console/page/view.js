// Helpers that format numbers and draw tables. Text from the API only ever becomes a text node, never markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const span = (className, text) => element("span", { className }, text);
export const number = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 3 });
export const perSecond = (value) => number(value) + "/s";

export function seconds(value) {
  if (value === 0) return "";
  return value < 1 ? number(value * 1000) + " ms" : number(value) + " s";
}

export function size(bytes) {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 5);
  return `${number(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB", "PB"][power]}`;
}

export const bandwidth = (bytes) => size(bytes) + "/s";

// time formats an instant, with its date unless that is today.
export function time(at, now) {
  const date = new Date(at);
  const day = date.toDateString() === new Date(now).toDateString() ? {} : { day: "numeric", month: "short" };
  return date.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit", second: "2-digit" });
}

// drawTable draws rows into a table, or emptyText if there are none. Each column is [heading, CSS class, function from
// a row to the cell's content]. An unchanged cell is not replaced, so a button keeps its focus and loses no click.
export function drawTable(id, columns, rows, emptyText, rowClass = () => "") {
  const table = $(id);
  const header = columns.map(([heading, className]) => element("th", { className, scope: "col" }, heading));
  const cellsOf = (row) => columns.map(([, className, show]) => element("td", { className }, ...[show(row)].flat()));
  const lines = rows.length ? [header, ...rows.map(cellsOf)] : [[element("td", { className: "faint" }, emptyText)]];
  while (table.rows.length > lines.length) table.deleteRow(-1);
  lines.forEach((cells, i) => {
    const tr = table.rows[i] ?? table.insertRow();
    tr.className = rows[i - 1] ? rowClass(rows[i - 1]) : "";
    updateCells(tr, cells);
  });
}

function updateCells(tr, cells) {
  if (tr.cells.length !== cells.length) {
    tr.replaceChildren(...cells);
    return;
  }
  cells.forEach((cell, n) => {
    if (!cell.isEqualNode(tr.cells[n])) tr.cells[n].replaceWith(cell);
  });
}
