// Talks to the agent that served the page.

const TOKEN = "carpool.token";

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token);
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

/** Keeps the page on one agent when there are several behind a proxy. */
const affinity = String(Math.random());

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The text that a route gives. With a body, it is posted. */
export async function text(route, body) {
  const response = await fetch(route, {
    method: body ? "POST" : "GET",
    body: body && JSON.stringify(body),
    headers: {
      Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}`,
      "Carpool-Affinity": affinity,
    },
  });
  if (!response.ok) {
    const { error } = await response.json().catch(() => ({}));
    throw new Refusal(response.status, error ? `${error.code}: ${error.message}` : `status ${response.status}`);
  }
  return response.text();
}

export const json = async (route, body) => JSON.parse(await text(route, body));

export const isReady = async () =>
  (await fetch("health", { headers: { "Carpool-Affinity": affinity } })).ok;
