// The dialog in which an operator enters the token, switches a level or sets an override.

import { call, hasToken, setToken } from "./api.js";
import { $, element } from "./view.js";

const overrideHelp = {
  share: "In slots, which need not be whole. It holds from the next cycle, and guarantees still come first.",
  weight: "From 0 to 1. At 0, from the next cycle on, the server gets a request only if no other can take it.",
  budget: "The most bandwidth that it is given, such as 50 Mbit/s. Bandwidth guarantees are still met.",
};

// send makes the API call of the dialog that is open.
let send;

// showDialog opens the dialog. It has a text field if there is a value, and a list if there are levels.
function showDialog({ question, help, value, levels, releasable }, onSubmit) {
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
  send = onSubmit;
  $("dialog").showModal();
}

// submit sends the value, where "" means release. The dialog stays open if that fails.
async function submit(value) {
  if (!$("token-row").hidden) setToken($("token").value);
  $("token").value = "";
  try {
    await send(value);
    $("dialog").close();
    dispatchEvent(new Event("applied"));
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
  const help = "It is in the file “token” of the enforcer's state folder.";
  showDialog({ question: "Enter the token", help }, () => call("status"));
}

export function askLevel({ contract, service, switchable, cause }) {
  const help = "It stays there until it is released, and the customer is charged for that level.";
  const question = `Switch ${contract} / ${service}`;
  const releasable = cause === "operator";
  const options = { question, help, levels: switchable, releasable };
  showDialog(options, (level) => call("event", { contract, service, level }));
}

export function askOverride(subject, name, current) {
  const question = `Override the ${subject.kind} of ${name}`;
  const help = overrideHelp[subject.kind];
  const options = { question, help, value: current?.value ?? "", releasable: Boolean(current) };
  showDialog(options, (value) => call("override", { ...subject, value }));
}
