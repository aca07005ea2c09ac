// The page's entry point. It polls the admin API every two seconds, and defines what each table shows.

import { call, hasToken, Unauthorised } from "./api.js";
import { drawChart } from "./chart.js";
import { askLevel, askOverride, askToken } from "./dialog.js";
import { $, bandwidth, drawTable, element, number, perSecond, seconds, size, span, time } from "./view.js";

const maxRows = 200;
// status is the latest response from the status route.
let status;
// selected is the service whose history is shown.
let selected;

const nameOf = (item) => [item.contract, item.service, item.class].filter(Boolean).join(" / ");
const sameService = (a, b) => a?.contract === b?.contract && a?.service === b?.service;

// The label must name the row. drawTable keeps a cell that looks unchanged, and would otherwise keep the button, with
// its handler, of another row that was in the same place.
function button(text, label, onclick, className = "") {
  return element("button", { type: "button", className, ariaLabel: label, onclick }, text);
}

function findOverride(subject) {
  return status.overrides.find((o) => Object.entries(subject).every(([key, value]) => (o[key] ?? "") === value));
}

function overrideButton(subject, name) {
  const current = findOverride(subject);
  const text = current ? "Set to " + current.value : "Override";
  const onclick = () => askOverride(subject, name, findOverride(subject));
  return button(text, `${text}: the ${subject.kind} of ${name}`, onclick, current ? "set" : "");
}

function historyButton(service) {
  const onclick = () => {
    selected = service;
    refresh();
  };
  return button(nameOf(service), "Show the history of " + nameOf(service), onclick, "name");
}

function switchButton(service) {
  if (!service.switchable.length) return "";
  // The button outlives this status, so it looks the service up again when it is clicked.
  const onclick = () => askLevel(status.services.find((other) => sameService(other, service)));
  return button("Switch", "Switch " + nameOf(service), onclick);
}

function ratesCell(rates, format) {
  if (!rates.promised && !rates.demanded) return "";
  return [format(rates.delivered), span("faint", ` of ${format(rates.demanded)}`)];
}

function levelCell(service) {
  const level = service.cause === "term" ? span("faint", "not in force") : service.level || "none";
  const cause = { operator: " by an operator", constraint: " by its conditions" }[service.cause];
  const throttled = service.allowances?.some((a) => a.throttled);
  return [level, span("set", cause ?? ""), span("set", throttled ? " throttled" : "")];
}

function promisesCell(service) {
  if (service.maintenance) return span("set", "in maintenance");
  return service.violating ? span("bad", service.violating + " broken") : span("good", "kept");
}

function guaranteesCell(service) {
  const guarantees = [];
  if (service.bandwidth.promised) guarantees.push(bandwidth(service.bandwidth.promised));
  if (service.throughput.promised) guarantees.push(perSecond(service.throughput.promised));
  return guarantees.join(", ");
}

function drawServices() {
  const filter = $("filter").value.trim().toLowerCase();
  const matches = status.services.filter((s) => nameOf(s).toLowerCase().includes(filter));
  matches.sort((a, b) => Boolean(b.violating) - Boolean(a.violating));
  const columns = [
    ["Service", "", historyButton],
    ["Level", "", levelCell],
    ["Guaranteed", "figure", guaranteesCell],
    ["Bandwidth, of demand", "figure", (s) => ratesCell(s.bandwidth, bandwidth)],
    ["Requests, of demand", "figure", (s) => ratesCell(s.throughput, perSecond)],
    ["Response", "figure", (s) => seconds(s.response)],
    ["Availability", "figure", (s) => Math.floor(s.availability * 1e4 + 1e-6) / 100 + "%"],
    ["Promises", "", promisesCell],
    ["", "figure", switchButton],
  ];
  const rowClass = (s) => (sameService(s, selected) ? "chosen" : "");
  drawTable("services", columns, matches.slice(0, maxRows), "No service has that name.", rowClass);
  const hidden = matches.length - maxRows;
  $("more").textContent = hidden > 0 ? `${hidden} more are not shown. Find them by name.` : "";
}

function drawAllowances() {
  const allowances = status.services.flatMap((s) => (s.allowances ?? []).map((a) => ({ ...a, name: nameOf(s) })));
  allowances.sort((a, b) => b.throttled - a.throttled);
  const amount = (a, count) => (a.of === "requests" ? count.toLocaleString("en") : size(count));
  const counted = (a) => (a.of === "both" ? "in and out" : a.of) + (a.pooled ? ", pooled" : "");
  const maximum = (a) => (a.of === "requests" ? perSecond(a.maximum) : bandwidth(a.maximum));
  const throttle = (a) => span("set", `to ${maximum(a)}, until ${time(a.until, status.now)}`);
  const columns = [
    ["Service", "", (a) => a.name],
    ["Used this month", "figure", (a) => amount(a, a.used)],
    ["Allowance", "", (a) => [amount(a, a.included), span("faint", " " + counted(a))]],
    ["Throttled", "", (a) => (a.throttled ? throttle(a) : span("faint", "no"))],
  ];
  $("allowances").closest("section").hidden = !allowances.length;
  drawTable("allowances", columns, allowances.slice(0, maxRows), "");
}

function drawClasses() {
  const classes = status.pools.flatMap((pool) => pool.classes);
  // An idle class is still listed while it is overridden, so that the override can be released.
  const idle = status.overrides.filter((o) => o.kind === "share" && !classes.some((c) => nameOf(c) === nameOf(o)));
  const subject = (c) => ({ kind: "share", contract: c.contract, service: c.service, class: c.class ?? "" });
  const columns = [
    ["Class", "", (c) => [nameOf(c), span("bad", c.degraded ? " degraded" : "")]],
    ["Offered", "figure", (c) => perSecond(c.offered ?? 0)],
    ["Slots", "figure", (c) => number(c.share ?? 0)],
    ["Waiting", "figure", (c) => String(c.waiting ?? 0)],
    ["", "figure", (c) => overrideButton(subject(c), nameOf(c))],
  ];
  drawTable("classes", columns, [...idle, ...classes].slice(0, maxRows), "No class has had a request recently.");
}

function drawServers() {
  const servers = status.pools.flatMap((pool) => pool.servers.map((server) => ({ ...server, pool: pool.name })));
  const subject = (s) => ({ kind: "weight", pool: s.pool, server: s.address });
  const columns = [
    ["Server", "", (s) => [s.address, span("faint", " " + s.pool)]],
    ["State", "", (s) => span({ "in use": "good", standby: "faint", drained: "set" }[s.state] ?? "bad", s.state)],
    ["Busy", "figure", (s) => number(s.busy) + (s.slots ? " of " + s.slots : "")],
    ["Weight", "figure", (s) => (s.weight ? number(s.weight) : "")],
    ["", "figure", (s) => overrideButton(subject(s), `${s.address} in ${s.pool}`)],
  ];
  drawTable("servers", columns, servers, "There is none.");
}

function drawDispatchers() {
  const columns = [
    ["Dispatcher", "", (d) => [d.name, span("bad", (d.leased ? "" : " no lease") + (d.stale ? " stale" : ""))]],
    ["Budget", "figure", (d) => [bandwidth(d.budget), span("faint", " of " + bandwidth(d.limit))]],
    ["", "figure", (d) => overrideButton({ kind: "budget", dispatcher: d.name }, d.name)],
  ];
  drawTable("dispatchers", columns, status.dispatchers, "There is none.");
}

function drawViolations() {
  const duration = (v) => seconds((new Date(v.end) - new Date(v.start)) / 1000);
  const columns = [
    ["Start", "time", (v) => time(v.start, status.now)],
    ["What", "", (v) => `${v.contract} / ${v.service}, ${v.words}`],
    ["Whose", "", (v) => v.party],
    ["Lasted", "figure", (v) => (v.open ? span("bad", "ongoing") : duration(v))],
  ];
  drawTable("violations", columns, status.violations, "There has been none.");
}

function drawEvents() {
  const columns = [
    ["At", "time", (e) => time(e.at, status.now)],
    ["What", "", (e) => e.words],
  ];
  drawTable("events", columns, status.events, "There has been none.");
}

// sumOf returns a column function that adds up an account's lines of some kinds, to as many decimals as its total has.
function sumOf(...kinds) {
  return (account) => {
    const lines = account.lines.filter((line) => kinds.includes(line.kind));
    if (!lines.length) return "";
    const decimals = (String(account.total).split(".")[1] ?? "").length;
    return lines.reduce((sum, line) => sum + Number(line.amount), 0).toFixed(decimals);
  };
}

let statementFetchedAt = 0;

// A statement is expensive to compute on a large farm, so drawMoney fetches one at most every 15 seconds.
async function drawMoney() {
  if (Date.now() - statementFetchedAt < 15000) return;
  statementFetchedAt = Date.now();
  const statement = await call("statement");
  const accounts = statement.contracts.filter((a) => a.lines.length);
  const columns = [
    ["Contract", "", (a) => a.contract],
    ["Price", "figure", sumOf("price", "discount")],
    ["Overage", "figure", sumOf("overage")],
    ["Sessions and surges", "figure", sumOf("session-charges", "surge-rewards")],
    ["Penalties", "figure", sumOf("session-penalties", "surge-penalties")],
    ["Credits", "figure", sumOf("credit", "credit-uptime", "credit-limit")],
    ["Tax", "figure", sumOf("tax")],
    ["Owed", "figure", (a) => `${a.total} ${a.currency}`],
  ];
  drawTable("money", columns, accounts.slice(0, maxRows), "Nothing has a price.");
}

async function drawHistory() {
  const service = selected;
  const range = $("range").value;
  const query = new URLSearchParams({ contract: service.contract, service: service.service, for: range });
  const points = await call("history?" + query);
  if (service !== selected || range !== $("range").value) return; // The selection changed during the call.
  $("chosen").textContent = nameOf(service);
  drawChart("bandwidth", points, bandwidth);
  drawChart("throughput", points, perSecond);
}

function summary() {
  if (status.role === "standby") {
    return `This manager is on standby. The active one is ${status.active ?? "not known"}.`;
  }
  if (status.role === "dispatcher") return "This is one dispatcher. The manager's console has the whole farm.";
  const since = time(status.started, status.now);
  const violating = status.services.filter((s) => s.violating).length;
  return `Running since ${since}. Services in violation: ${violating} of ${status.services.length}.`;
}

async function drawPage() {
  if (!status.services.some((s) => sameService(s, selected))) selected = status.services[0];
  $("summary").textContent = summary();
  drawServices();
  drawAllowances();
  drawClasses();
  drawServers();
  drawDispatchers();
  drawViolations();
  drawEvents();
  if (!selected) return;
  const showMoneyError = (error) => drawTable("money", [], [], error.message);
  await Promise.all([drawHistory(), drawMoney().catch(showMoneyError)]);
}

function describeFailure(error) {
  if (error instanceof Unauthorised) return "Reading from this host needs the token.";
  return "The enforcer does not answer: " + error.message;
}

// refresh fetches the status and redraws the page. If that fails, the old data stays, marked as stale.
async function refresh() {
  let alarms;
  let stale = false;
  try {
    status = await call("status");
    await drawPage();
    alarms = status.alarms;
  } catch (error) {
    alarms = [describeFailure(error)];
    stale = true;
  }
  document.querySelector("main").classList.toggle("stale", stale);
  if ($("alarms").textContent !== alarms.join("")) {
    $("alarms").replaceChildren(...alarms.map((text) => element("p", {}, text)));
  }
  $("sign-in").hidden = hasToken();
}

$("filter").oninput = () => {
  if (status) drawServices();
};
$("range").onchange = refresh;
$("sign-in").onclick = askToken;
addEventListener("applied", refresh);
for (;;) {
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, 2000));
}
