// The dialog in which an operator gives an order.

import { call, hasToken, setToken } from "./api.js";
import { $, element } from "./view.js";

const helps = {
  share: "In slots, which need not be whole. It holds from the next cycle, and guarantees still come first.",
  weight: "From 0 to 1. At 0, from the next cycle on, the server gets a request only if no other can take it.",
  budget: "The most bandwidth that it is given, such as 50 Mbit/s. Bandwidth guarantees are still met.",
};

let give;

function open({ question, help, value, levels, releasable }, send) {
  $("question").textContent = question;
  $("help").textContent = help;
  $("problem").textContent = "";
  $("value").value = value ?? "";
  $("value").required = value !== undefined;
  $("level").replaceChildren(...(levels ?? []).map((name) => element("option", { value: name }, name)));
  $("value-row").hidden = value === undefined;
  $("level-row").hidden = !levels;
  $("token-row").hidden = hasToken();
  $("release").hidden = !releasable;
  give = send;
  $("dialog").showModal();
}

async function submit(value) {
  if (!$("token-row").hidden) setToken($("token").value);
  $("token").value = "";
  try {
    await give(value);
    $("dialog").close();
    dispatchEvent(new Event("ordered"));
  } catch (error) {
    $("problem").textContent = error.message;
    $("token-row").hidden = hasToken();
  }
}

$("form").onsubmit = (event) => {
  event.preventDefault();
  submit($("level-row").hidden ? $("value").value : $("level").value);
};
$("release").onclick = () => submit("");
$("cancel").onclick = () => $("dialog").close();

export function askToken() {
  open({ question: "Enter the token", help: "It is in the file “token” of the enforcer's state folder." }, () => call("status"));
}

export function askLevel({ contract, service, switchable, cause }) {
  const help = "It stays there until it is released, and the customer is charged for that level.";
  open({ question: `Switch ${contract} / ${service}`, help, levels: switchable, releasable: cause === "operator" }, (level) => call("event", { contract, service, level }));
}

export function askOverride(subject, name, current) {
  const question = `Override the ${subject.kind} of ${name}`;
  open({ question, help: helps[subject.kind], value: current?.value ?? "", releasable: Boolean(current) }, (value) => call("override", { ...subject, value }));
}
