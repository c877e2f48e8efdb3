// Resolves a peer's host name, and follows changes of its address.
import { codeOf } from "../../support/errors.js";
import { hasIPv6Form, resolveHost } from "../base/address.js";

/** Milliseconds that a result is cached. The system's resolver does not give the TTL. */
const CACHE_MS = 5000;
/** How long to wait for DNS when an earlier result can be used instead. */
const LOOKUP_TIMEOUT_MS = 1000;

export class HostResolver {
  #host: string | undefined;
  #answer: Promise<string> | undefined;
  #askedAt = 0;
  #isUnresponsive = false;

  constructor(private readonly name: string) {}

  resolve(): Promise<string> {
    if (this.#answer && performance.now() - this.#askedAt < CACHE_MS) return this.#answer;
    this.#askedAt = performance.now();
    return (this.#answer = this.#lookUp());
  }

  /** Makes the next `resolve` look the name up again. */
  expire(): void {
    this.#answer = undefined;
  }

  /** No answer came from `host`, so the name is asked for again, and its next address is tried. */
  markUnresponsive(host: string): void {
    if (host !== this.#host || this.#isUnresponsive) return;
    this.#isUnresponsive = true;
    this.expire();
  }

  async #lookUp(): Promise<string> {
    const last = this.#host;
    let timer: NodeJS.Timeout | undefined;
    try {
      const hosts = await new Promise<string[]>((resolve, reject) => {
        if (last !== undefined) timer = setTimeout(resolve, LOOKUP_TIMEOUT_MS, [last]).unref();
        resolveHost(this.name).then(resolve, reject);
      });
      return (this.#host = this.#choose(hosts));
    } catch (error) {
      if (last !== undefined && codeOf(error) !== "ENOTFOUND") return last;
      this.#answer = this.#host = undefined;
      throw error;
    } finally {
      clearTimeout(timer);
      this.#isUnresponsive = false;
    }
  }

  /** IPv4 if there is any, as `localhost` is often ::1 too, and few receivers listen there. */
  #choose(all: readonly string[]): string {
    const hosts = all.filter((host) => hasIPv6Form(host) === hasIPv6Form(all[0]!));
    if (this.#host === undefined || !hosts.includes(this.#host)) return hosts[0]!;
    if (!this.#isUnresponsive) return this.#host;
    // Sorted, because a name server may shuffle them.
    return hosts.sort()[(hosts.indexOf(this.#host) + 1) % hosts.length]!;
  }
}
