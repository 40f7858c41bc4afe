import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export interface TcpProxy {
  /** The URL that it was given, through it. */
  readonly url: string;
  /** How often a client began to send: at first, or after it had heard from the server. */
  flights: number;
  /** Added to each round trip. */
  delayMs: number;
  stop(): Promise<void>;
}

/** Stands on loopback before the server of a URL. It holds back only what clients send, which takes one timer a flight. */
export async function startTcpProxy(serverUrl: string, { uncounted = "" } = {}): Promise<TcpProxy> {
  const url = new URL(serverUrl);
  const target = { host: url.hostname, port: Number(url.port), noDelay: true };
  const sockets = new Set<Socket>();

  function carry(near: Socket) {
    const far = connect(target);
    const held: (() => void)[] = [];
    const inOrder = (step: () => void) => {
      if (proxy.delayMs === 0 && held.length === 0) return step();
      held.push(step);
      setTimeout(() => held.shift()?.(), proxy.delayMs);
    };
    let counted: boolean | undefined;
    let answered = true;
    near.on("data", (chunk) => {
      // A connection's first words say whose it is.
      counted ??= uncounted === "" || !chunk.includes(uncounted);
      if (counted && answered) proxy.flights++;
      answered = false;
      inOrder(() => far.write(chunk));
    });
    far.on("data", (chunk) => {
      answered = true;
      near.write(chunk);
    });
    near.on("close", () => inOrder(() => far.end()));
    far.on("close", () => near.end());
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    }
  }

  const server = createServer({ noDelay: true }, carry);
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as AddressInfo).port);
  const proxy: TcpProxy = {
    url: url.href,
    flights: 0,
    delayMs: 0,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };
  return proxy;
}
