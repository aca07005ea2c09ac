// The client for the admin API. The token is stored for this tab only, and is sent only as a header.

const tokenInURL = new URLSearchParams(location.hash.slice(1)).get("token");
if (tokenInURL) {
  sessionStorage.setItem("token", tokenInURL);
  history.replaceState(null, "", location.pathname);
}

export const hasToken = () => Boolean(sessionStorage.getItem("token"));
export const setToken = (token) => sessionStorage.setItem("token", token.trim());

// Unauthorised is thrown when the token is missing or wrong.
export class Unauthorised extends Error {}

// call GETs a route, or POSTs to it if there is a body. It returns the decoded response.
export async function call(route, body) {
  const response = await fetch("api/" + route, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: hasToken() ? { Authorization: "Bearer " + encodeURI(sessionStorage.getItem("token")) } : {},
  });
  if (response.ok) return response.json();
  const message = (await response.text()).trim();
  if (response.status !== 401) throw new Error(message);
  sessionStorage.removeItem("token");
  throw new Unauthorised(message);
}
