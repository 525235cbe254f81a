// Talks to the server. A failure has a message for the user, and a status if the server answered.

export const ask = (method, path, body) => request(method, path, body, AbortSignal.timeout(20_000));

/** For work that may take minutes, such as reading a large file or tuning. */
export const startTask = (path, form) => request("POST", path, form);

async function request(method, path, body, signal) {
  const isJson = body !== undefined && !(body instanceof FormData);
  let response, text;
  try {
    // Built on the origin, since fetch refuses a page address that holds a password.
    response = await fetch(`${location.origin}/api/${path}`, {
      method,
      headers: isJson ? { "Content-Type": "application/json" } : {},
      body: isJson ? JSON.stringify(body) : body,
      signal,
    });
    text = await response.text();
  } catch {
    throw new Error("The server does not answer. Try again when it is back.");
  }
  const answer = response.headers.get("Content-Type") === "application/json" && JSON.parse(text || "null");
  if (response.ok) return answer;
  const message = answer?.error ?? `The server failed with status ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}
