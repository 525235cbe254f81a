// Talks to the server. A failure has a message for the user, and a status if the server answered.

export async function ask(method, path, body) {
  const isJson = body !== undefined && !(body instanceof FormData);
  let response, text;
  try {
    // Built on the origin, since fetch refuses a page address that holds a password.
    response = await fetch(`${location.origin}/api/${path}`, {
      method,
      headers: isJson ? { "Content-Type": "application/json" } : {},
      body: isJson ? JSON.stringify(body) : body,
      signal: AbortSignal.timeout(body instanceof FormData ? 300_000 : 20_000),
    });
    text = await response.text();
  } catch {
    throw new Error("The server does not answer. What you typed is kept in this browser.");
  }
  const answer = response.headers.get("Content-Type") === "application/json" && JSON.parse(text || "null");
  if (response.ok) return answer;
  const message = answer?.error ?? `The server failed with status ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}
