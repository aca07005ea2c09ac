// The enforcer's API. The token stays in this tab, and is sent only as a header.

const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) {
  sessionStorage.setItem("token", given);
  history.replaceState(null, "", location.pathname);
}

export const hasToken = () => Boolean(sessionStorage.getItem("token"));
export const setToken = (token) => sessionStorage.setItem("token", token.trim());

export class Unauthorised extends Error {}

// call gets from a route or, with an order, posts that to it.
export async function call(route, order) {
  const response = await fetch("api/" + route, {
    method: order ? "POST" : "GET",
    body: order && JSON.stringify(order),
    headers: hasToken() ? { Authorization: "Bearer " + encodeURI(sessionStorage.getItem("token")) } : {},
  });
  if (response.ok) return response.json();
  const message = (await response.text()).trim();
  if (response.status !== 401) throw new Error(message);
  sessionStorage.removeItem("token");
  throw new Unauthorised(message);
}
