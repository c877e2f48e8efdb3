// The order of the informs to one target.
import { SessionError } from "../manager/session-error.js";
import type { Varbind } from "../message/pdu.js";

/** Up to this many waiting informs go strictly one by one. */
export const ORDERED_BACKLOG = 16;
/** Fewer informs than a receiver's default socket buffer holds. */
const MAX_IN_FLIGHT = 64;

interface Entry {
  /** Its position among all informs that were ever queued. */
  readonly number: number;
  readonly rows: readonly number[];
  start(): void;
  reject(error: Error): void;
}

/**
 * An inform waits until the one before it is settled, or a linkUp could overtake a linkDown that
 * has to be sent again. That allows one inform for each round trip, so in a longer backlog those
 * about different rows are in flight together.
 */
export class InformQueue {
  readonly #waiting: Entry[] = [];
  readonly #inFlight = new Set<Entry>();
  #queued = 0;
  #didLastTimeOut = false;

  run<Result>(varbinds: readonly Varbind[], send: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const entry: Entry = {
        number: this.#queued++,
        rows: rowsOf(varbinds),
        start: () => void this.#send(entry, send).then(resolve, reject),
        reject,
      };
      this.#waiting.push(entry);
      this.#startNext();
    });
  }

  async #send<Result>(entry: Entry, send: () => Promise<Result>): Promise<Result> {
    const queuedAtStart = this.#queued;
    this.#inFlight.add(entry);
    try {
      const result = await send();
      this.#didLastTimeOut = false;
      return result;
    } catch (error) {
      const isTimeout =
        error instanceof SessionError && ["timeout", "malformed"].includes(error.kind);
      // One timeout may be due to that inform, such as to its size. Two mean that the target is dead.
      if (isTimeout && this.#didLastTimeOut) this.#expire(queuedAtStart, error);
      this.#didLastTimeOut = isTimeout;
      throw error;
    } finally {
      this.#inFlight.delete(entry);
      this.#startNext();
    }
  }

  /** These have waited through all the retries of another inform, so their own would fail too. */
  #expire(beforeNumber: number, error: Error): void {
    while (this.#waiting[0] && this.#waiting[0].number < beforeNumber) {
      this.#waiting.shift()!.reject(error);
    }
  }

  #startNext(): void {
    while (this.#waiting[0] && this.#mayStart(this.#waiting[0])) this.#waiting.shift()!.start();
  }

  #mayStart(entry: Entry): boolean {
    if (this.#inFlight.size === 0) return true;
    if (this.#waiting.length <= ORDERED_BACKLOG || this.#inFlight.size >= MAX_IN_FLIGHT) {
      return false;
    }
    for (const other of this.#inFlight) if (mayBeRelated(entry, other)) return false;
    return true;
  }
}

/**
 * The last arc of each instance. The cells of one row share it, in any table, so it needs no MIB.
 * Other rows that share it are only kept in order without need. A scalar's is 0.
 */
function rowsOf(varbinds: readonly Varbind[]): number[] {
  return [...new Set(varbinds.map(({ oid }) => oid.at(-1)!))];
}

/** A notification that names no row, such as coldStart, may be about all of them. */
function mayBeRelated(a: Entry, b: Entry): boolean {
  const namesNoRow = ({ rows }: Entry): boolean => rows.every((arc) => arc === 0);
  return namesNoRow(a) || namesNoRow(b) || a.rows.some((arc) => b.rows.includes(arc));
}
