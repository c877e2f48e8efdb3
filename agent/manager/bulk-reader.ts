// GETBULK at a size that the device can answer, down to GETNEXT. Walks, tables and proxies use it.
import type { Oid } from "../ber/oid.js";
import type { Pdu } from "../message/pdu.js";
import type { Session } from "./session.js";

/** The most milliseconds to wait for a device that has never answered a GETBULK. */
const FIRST_WAIT = 300;
/** At a size that has worked, fewer losses in a row are put down to the network. */
const MAX_LOSSES = 3;
/** After so many responses a reduced size is raised. Each loss makes the next wait longer. */
const RESPONSES_BEFORE_GROWTH = { least: 16, most: 4096 };

export class BulkReader {
  /** The most varbinds to ask for. With too few for two repetitions, GETNEXT is used. */
  #limit: number;
  #largestAnswered = 0;
  #losses = 0;
  #responses = 0;
  #growthInterval = RESPONSES_BEFORE_GROWTH.least;

  constructor(readonly session: Session) {
    this.#limit = session.options.version === "1" ? 0 : Infinity;
  }

  /** What follows each OID, up to `repetitions` times. An error is that of a GETNEXT. */
  async read(oids: readonly Oid[], repetitions: number, signal?: AbortSignal): Promise<Pdu> {
    for (;;) {
      const count = this.#fitted(oids, repetitions);
      const response = await this.readOnce(oids, count, signal);
      if (count < 2 || (response.errorStatus === 0 && response.varbinds.length > 0))
        return response;
      this.#reduceTo((count * oids.length) >> 1); // failsGetBulk
    }
  }

  /** As `read`, but an error may be that of any repetition. */
  async readOnce(oids: readonly Oid[], repetitions: number, signal?: AbortSignal): Promise<Pdu> {
    const { session } = this;
    const maxRepetitions = this.#fitted(oids, repetitions);
    if (maxRepetitions < 2) return this.#counted(await session.getNext(oids, { signal }));

    // If only the GETNEXT is answered, the device is there, and it is the GETBULK that is lost.
    const isProven = this.#largestAnswered > 0;
    const getNextAfter = Math.min(session.options.timeout / 2, isProven ? Infinity : FIRST_WAIT);
    const response = await session.getBulk(oids, { maxRepetitions, getNextAfter, signal });
    const size = maxRepetitions * oids.length;
    if (!response.isFallback) {
      this.#losses = 0;
      this.#largestAnswered = Math.max(this.#largestAnswered, size);
    } else if (size > this.#largestAnswered || ++this.#losses >= MAX_LOSSES) {
      this.#reduceTo(isProven ? size >> 1 : 0); // losesLargeResponses, or ignoresGetBulk
      this.#growthInterval = Math.min(2 * this.#growthInterval, RESPONSES_BEFORE_GROWTH.most);
    }
    return this.#counted(response);
  }

  #fitted(oids: readonly Oid[], repetitions: number): number {
    return Math.min(repetitions, Math.floor(this.#limit / oids.length));
  }

  #reduceTo(limit: number): void {
    this.#limit = limit;
    this.#responses = 0;
  }

  #counted(response: Pdu): Pdu {
    if (++this.#responses >= this.#growthInterval && this.session.options.version !== "1") {
      this.#limit = 2 * this.#limit + 3;
      this.#responses = 0;
    }
    return response;
  }
}
