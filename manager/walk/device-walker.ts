// Walks a real device to its end, working around its errors.
import { compareOids, formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException } from "../../agent/ber/value.js";
import { ignore } from "../../agent/base/pending.js";
import type { BulkReader } from "../../agent/manager/bulk-reader.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { secretAround } from "../secrets.js";
import { findResumePoint } from "./resume-point.js";
import { SeenOids } from "./seen-oids.js";

/** A place where the device fails or loops. */
export interface Obstacle {
  readonly message: string;
  /** The last OID before it. */
  readonly after: Oid;
  /** Zero for a loop, and for a response with no varbinds. */
  readonly errorStatus: number;
}

export interface DeviceWalkerOptions {
  /** By default the whole tree, since some objects, such as LLDP's, come before 1.3. */
  readonly root: Oid | undefined;
  /** The most variables to ask for at once. With 0, GETNEXT is used. */
  readonly repetitions: number;
  /** How many OIDs back a device may go without being taken for one that loops. */
  readonly memory: number;
  readonly signal?: AbortSignal | undefined;
  /** Called before the search for a way past an obstacle. It may throw to end the walk. */
  readonly onObstacle?: (obstacle: Obstacle) => void;
  /** Called after the search. `resumesAfter` is undefined if there is no way past. */
  readonly onSkip: (obstacle: Obstacle, resumesAfter: Oid | undefined, isLoss: boolean) => void;
}

/** What one response adds to a walk. */
interface Step {
  readonly fresh: Varbind[];
  readonly last: Oid;
  readonly failure: string | undefined;
  readonly isOver: boolean;
}

/** About as many varbinds as fit in an Ethernet frame. */
export const DEFAULT_REPETITIONS = 60;

/** Small requests come first, so that a short walk makes the device read little past its end. */
const SLOW_START = { values: 200, repetitions: 25 };
const REPEATED_OID = "an OID that it gave before";
const FIRST_OID: Oid = [0, 0];
const ORG: Oid = [1, 3];

export class DeviceWalker {
  readonly seen: SeenOids;
  readonly #ended = new AbortController();
  readonly #signal: AbortSignal;

  constructor(
    private readonly reader: BulkReader,
    private readonly options: DeviceWalkerOptions,
  ) {
    this.seen = new SeenOids(options.memory);
    const { signal } = this.#ended;
    this.#signal = options.signal ? AbortSignal.any([signal, options.signal]) : signal;
  }

  /** Yields each variable once, in batches of one response. Exceptions are left out. */
  async *walk(): AsyncGenerator<Varbind[]> {
    const { root } = this.options;
    try {
      // Some agents return nothing for an OID outside their tree.
      for (const start of root ? [root] : [FIRST_OID, ORG]) {
        // The first request is a GETNEXT, which every device has.
        let next: Promise<Pdu> | undefined = this.reader.read([start], 1, this.#signal);
        for (let cursor: Oid | undefined = start; cursor;) {
          const response: Pdu = await (next ?? this.#read(cursor));
          const { fresh, last, failure, isOver }: Step = this.#take(response, cursor);
          // The device works on the next request while the caller works on this response.
          next = isOver || failure ? undefined : this.#read(last);
          next?.catch(ignore);
          yield fresh;
          if (isOver) break;
          cursor = failure ? await this.#skip(last, failure, response.errorStatus) : last;
        }
        if (this.seen.count > 0) return;
      }
      if (!root) return;
      // The root may be an instance.
      const response = await this.reader.session.get([root], { signal: this.#signal });
      if (response.errorStatus === 0) yield response.varbinds.filter(hasValue);
    } finally {
      this.#ended.abort();
    }
  }

  #take(response: Pdu, cursor: Oid): Step {
    const fresh: Varbind[] = [];
    let last = cursor;
    let failure = errorIn(response);
    let isOver = isNoSuchName(response); // noSuchNameInV2
    for (const varbind of failure ? [] : response.varbinds) {
      if ((isOver = this.#isEnd(varbind))) break;
      // unorderedOids are followed, and a repeatedOid is an obstacle.
      if (!this.seen.add(varbind.oid)) {
        failure = REPEATED_OID;
        break;
      }
      if (hasValue(varbind)) fresh.push(varbind);
      last = varbind.oid;
    }
    return { fresh, last, failure, isOver };
  }

  #read(cursor: Oid): Promise<Pdu> {
    const most = this.seen.count < SLOW_START.values ? SLOW_START.repetitions : Infinity;
    return this.reader.read([cursor], Math.min(this.options.repetitions, most), this.#signal);
  }

  #isEnd({ oid, value }: Varbind): boolean {
    const { root } = this.options;
    return value.tag === Tag.EndOfMibView || (root !== undefined && !startsWith(oid, root));
  }

  async #skip(cursor: Oid, failure: string, errorStatus: number): Promise<Oid | undefined> {
    const message = `after ${withoutSecret(cursor)} the device answers with ${failure}`;
    const obstacle = { message, after: cursor, errorStatus };
    this.options.onObstacle?.(obstacle);
    const canResumeAt = async (probe: Oid): Promise<boolean> => {
      const response = await this.reader.read([probe], 1, this.#signal);
      if (errorIn(response)) return isNoSuchName(response);
      const next = response.varbinds[0]!;
      return this.#isEnd(next) || !this.seen.has(next.oid);
    };
    const { highest } = this.seen;
    const stuckAt = compareOids(cursor, highest) >= 0 ? cursor : highest;
    // If the device returns OIDs out of order, the highest may not have been requested yet.
    const beyond =
      stuckAt !== cursor && (await canResumeAt(stuckAt))
        ? stuckAt
        : await findResumePoint(stuckAt, canResumeAt);
    // A loop loses nothing if the walk resumes right where it was.
    const isAdjacent = beyond !== undefined && compareOids(beyond, [...stuckAt, 0]) <= 0;
    this.options.onSkip(obstacle, beyond, failure !== REPEATED_OID || !isAdjacent);
    return beyond;
  }
}

/** An OID for a message. The index in a table of secrets may spell a community. */
export function withoutSecret(oid: Oid): string {
  const secret = secretAround(oid);
  return secret ? `${formatOid(secret)}.*` : formatOid(oid);
}

export const isNoSuchName = ({ errorStatus }: Pdu): boolean =>
  STATUSES[errorStatus] === "noSuchName";

const hasValue = ({ value }: Varbind): boolean => !isException(value);

function errorIn({ errorStatus, varbinds }: Pdu): string | undefined {
  if (errorStatus !== 0) return STATUSES[errorStatus] ?? `the error ${errorStatus}`;
  return varbinds.length === 0 ? "nothing" : undefined;
}
