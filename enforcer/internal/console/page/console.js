// The page: what each table shows, and when it is drawn.

import { call, hasToken, Unauthorised } from "./api.js";
import { askLevel, askOverride, askToken } from "./orders.js";
import { $, bandwidth, chart, element, fill, number, perSecond, seconds, span, time } from "./view.js";

const mostRows = 200;
let status, chosen;

const nameOf = (of) => [of.contract, of.service, of.class].filter(Boolean).join(" / ");
const same = (a, b) => a?.contract === b?.contract && a?.service === b?.service;
// Its label tells it from the button that another row had in its place.
const button = (text, label, onclick, className = "") => element("button", { type: "button", className, ariaLabel: label, onclick }, text);

function override(subject, name) {
  const current = () => status.overrides.find((o) => Object.entries(subject).every(([key, value]) => (o[key] ?? "") === value));
  const text = current() ? "Set to " + current().value : "Override";
  return button(text, `${text}: the ${subject.kind} of ${name}`, () => askOverride(subject, name, current()), current() ? "set" : "");
}

function rates(of, format) {
  if (!of.promised && !of.demanded) return "";
  return [format(of.delivered), span("faint", ` of ${format(of.demanded)}`)];
}

function level(s) {
  const cause = { operator: " by an operator", constraint: " by its conditions" }[s.cause];
  return [s.cause === "term" ? span("faint", "not in force") : s.level || "none", span("set", cause ?? "")];
}

function drawServices() {
  const wanted = $("filter").value.trim().toLowerCase();
  const found = status.services.filter((s) => nameOf(s).toLowerCase().includes(wanted)).sort((a, b) => Boolean(b.violating) - Boolean(a.violating));
  const latest = (s) => status.services.find((other) => same(other, s));
  const columns = [
    ["Service", "", (s) => button(nameOf(s), "Show the history of " + nameOf(s), () => ((chosen = s), refresh()), "name")],
    ["Level", "", level],
    ["Guaranteed", "figure", (s) => [s.bandwidth.promised && bandwidth(s.bandwidth.promised), s.throughput.promised && perSecond(s.throughput.promised)].filter(Boolean).join(", ")],
    ["Bandwidth, of demand", "figure", (s) => rates(s.bandwidth, bandwidth)],
    ["Requests, of demand", "figure", (s) => rates(s.throughput, perSecond)],
    ["Response", "figure", (s) => seconds(s.response)],
    ["Availability", "figure", (s) => Math.floor(s.availability * 1e4 + 1e-6) / 100 + "%"],
    ["Promises", "", (s) => (s.violating ? span("bad", s.violating + " broken") : span("good", "kept"))],
    ["", "figure", (s) => (s.switchable.length ? button("Switch", "Switch " + nameOf(s), () => askLevel(latest(s))) : "")],
  ];
  fill("services", columns, found.slice(0, mostRows), "No service has that name.", (s) => (same(s, chosen) ? "chosen" : ""));
  $("more").textContent = found.length > mostRows ? `${found.length - mostRows} more are not shown. Find them by name.` : "";
}

function drawPools() {
  const classes = status.pools.flatMap((pool) => pool.classes);
  // An idle class is still listed while it is overridden, so that it can be released.
  const idle = status.overrides.filter((o) => o.kind === "share" && !classes.some((c) => nameOf(c) === nameOf(o)));
  fill("classes", [
    ["Class", "", (c) => [nameOf(c), span("bad", c.degraded ? " degraded" : "")]],
    ["Offered", "figure", (c) => perSecond(c.offered ?? 0)],
    ["Slots", "figure", (c) => number(c.share ?? 0)],
    ["Waiting", "figure", (c) => String(c.waiting ?? 0)],
    ["", "figure", (c) => override({ kind: "share", contract: c.contract, service: c.service, class: c.class ?? "" }, nameOf(c))],
  ], [...idle, ...classes].slice(0, mostRows), "No class has had a request lately.");
  fill("servers", [
    ["Server", "", (s) => [s.address, span("faint", " " + s.pool)]],
    ["State", "", (s) => span({ "in use": "good", standby: "faint", drained: "set" }[s.state] ?? "bad", s.state)],
    ["Busy", "figure", (s) => number(s.busy) + (s.slots ? " of " + s.slots : "")],
    ["Weight", "figure", (s) => (s.weight ? number(s.weight) : "")],
    ["", "figure", (s) => override({ kind: "weight", pool: s.pool, server: s.address }, `${s.address} in ${s.pool}`)],
  ], status.pools.flatMap((pool) => pool.servers.map((server) => ({ ...server, pool: pool.name }))), "There is none.");
  fill("dispatchers", [
    ["Dispatcher", "", (d) => [d.name, span("bad", (d.leased ? "" : " not heard") + (d.stale ? " stale" : ""))]],
    ["Budget", "figure", (d) => [bandwidth(d.budget), span("faint", " of " + bandwidth(d.limit))]],
    ["", "figure", (d) => override({ kind: "budget", dispatcher: d.name }, d.name)],
  ], status.dispatchers, "There is none.");
}

function drawRecords() {
  fill("violations", [
    ["Start", "time", (v) => time(v.start, status.now)],
    ["What", "", (v) => `${v.contract} / ${v.service}, ${v.words}`],
    ["Whose", "", (v) => v.party],
    ["Lasted", "figure", (v) => (v.open ? span("bad", "goes on") : seconds((new Date(v.end) - new Date(v.start)) / 1000))],
  ], status.violations, "There has been none.");
  fill("events", [["At", "time", (e) => time(e.at, status.now)], ["What", "", (e) => e.words]], status.events, "There has been none.");
}

let settledAt = 0;

// A statement is dear on a large farm, so it is asked for less often than the rest.
async function drawMoney() {
  if (Date.now() - settledAt < 15000) return;
  settledAt = Date.now();
  const accounts = (await call("statement")).contracts.filter((a) => a.lines.length);
  const places = (a) => (String(a.total).split(".")[1] ?? "").length;
  const sum = (...kinds) => (a) => {
    const lines = a.lines.filter((line) => kinds.includes(line.kind));
    return lines.length ? lines.reduce((all, line) => all + Number(line.amount), 0).toFixed(places(a)) : "";
  };
  fill("money", [
    ["Contract", "", (a) => a.contract],
    ["Price", "figure", sum("price")],
    ["Sessions and surges", "figure", sum("session-charges", "surge-rewards")],
    ["Penalties", "figure", sum("session-penalties", "surge-penalties")],
    ["Credits", "figure", sum("credit", "credit-limit")],
    ["Owed", "figure", (a) => `${a.total} ${a.currency}`],
  ], accounts.slice(0, mostRows), "Nothing has a price.");
}

async function drawHistory() {
  const [of, range] = [chosen, $("range").value];
  const points = await call("history?" + new URLSearchParams({ contract: of.contract, service: of.service, for: range }));
  if (of !== chosen || range !== $("range").value) return; // another has been asked for since
  $("chosen").textContent = nameOf(of);
  chart("bandwidth", points, bandwidth);
  chart("throughput", points, perSecond);
}

async function refresh() {
  let alarms;
  try {
    status = await call("status");
    if (!status.services.some((s) => same(s, chosen))) chosen = status.services[0];
    const broken = status.services.filter((s) => s.violating).length;
    $("summary").textContent = `Running since ${time(status.started, status.now)}. Services in violation: ${broken} of ${status.services.length}.`;
    if (status.role === "standby") $("summary").textContent = `This manager is on standby. The active one is ${status.active ?? "not known"}.`;
    if (status.role === "dispatcher") $("summary").textContent = "This is one dispatcher. The manager's console has the whole farm.";
    drawServices();
    drawPools();
    drawRecords();
    if (chosen) await Promise.all([drawHistory(), drawMoney().catch((error) => fill("money", [], [], error.message))]);
    alarms = status.alarms;
  } catch (error) {
    alarms = [error instanceof Unauthorised ? "Reading from this host needs the token." : "The enforcer does not answer: " + error.message];
  }
  document.querySelector("main").classList.toggle("stale", alarms !== status?.alarms);
  if ($("alarms").textContent !== alarms.join("")) $("alarms").replaceChildren(...alarms.map((text) => element("p", {}, text)));
  $("sign-in").hidden = hasToken();
}

$("filter").oninput = () => status && drawServices();
$("range").onchange = refresh;
$("sign-in").onclick = askToken;
addEventListener("ordered", refresh);
for (;;) {
  await refresh();
  await new Promise((wake) => setTimeout(wake, 2000));
}
