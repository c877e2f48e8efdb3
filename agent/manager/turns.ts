// Bounds the TCP connections of the process. Further channels wait, and their timeouts start later.

const MAX_CONNECTIONS = 256;
/** Half of what this package's agent accepts by default. */
const MAX_CONNECTIONS_PER_PEER = 32;

class Semaphore {
  taken = 0;
  readonly #waiting = new Set<() => void>();

  constructor(private readonly limit: number) {}

  take(): Promise<void> {
    if (this.taken === this.limit) return new Promise((resolve) => this.#waiting.add(resolve));
    this.taken++;
    return Promise.resolve();
  }

  pass(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else this.taken--;
  }
}

const all = new Semaphore(MAX_CONNECTIONS);
const byPeer = new Map<string, Semaphore>();

/** Resolves when a connection may be opened, to the function to call once it is closed. */
export async function takeTurn(peer: string): Promise<() => void> {
  const own = byPeer.get(peer) ?? new Semaphore(MAX_CONNECTIONS_PER_PEER);
  byPeer.set(peer, own);
  await own.take();
  await all.take();
  return () => {
    all.pass();
    own.pass();
    if (own.taken === 0) byPeer.delete(peer);
  };
}
