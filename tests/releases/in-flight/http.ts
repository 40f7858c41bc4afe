/** Bare requests, since a recording and its test are made with different versions of the client. */
export function httpTo(url: string, tokens: Record<string, string>) {
  async function send(who: string, method: string, path: string, body?: unknown, signal?: AbortSignal) {
    const headers = { authorization: `Bearer ${tokens[who]}`, ...(body && { "content-type": "application/json" }) };
    const reply = await fetch(url + path, { method, headers, body: JSON.stringify(body), signal });
    return { status: reply.status, body: await reply.json() };
  }

  /** The body of a reply that must be a success. */
  async function ask(who: string, method: string, path: string, body?: unknown) {
    const reply = await send(who, method, path, body);
    if (reply.status !== 200) throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  return { send, ask, operate: (method: string, path: string, body?: unknown) => ask("operator", method, path, body) };
}
