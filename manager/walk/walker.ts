// Walks a real device to its end, working around its errors.
import { compareOids, formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException } from "../../agent/ber/value.js";
import { SessionError } from "../../agent/manager/session-error.js";
import type { Session } from "../../agent/manager/session.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { InputError } from "../../support/errors.js";
import { secretAround } from "../secrets.js";
import type { Warn } from "../../simulator/base/source.js";
import { repair } from "../../simulator/recorder/repair.js";
import { findResumePoint } from "./resume-point.js";

export interface WalkOptions {
  /** By default the whole tree, since some objects, such as LLDP's, come before 1.3. */
  readonly root: Oid | undefined;
  /** The most variables to ask for at once. With 0, GETNEXT is used. */
  readonly repetitions: number;
  readonly warn: Warn;
  /** Stops a device whose OIDs never end from filling the memory. */
  readonly maxOids?: number;
}

export interface WalkResult {
  readonly count: number;
  /** Why it stopped before the end, if it did. */
  readonly interruption?: string;
  /** How many subtrees it had to skip. Their values are missing. */
  readonly failures: number;
  /** Whether each OID came after the one before it. */
  readonly isInOrder: boolean;
}

const REPEATED_OID = "an OID that it gave before";
const MAX_OIDS = 5_000_000;
const FIRST_OID: Oid = [0, 0];
const ORG: Oid = [1, 3];
/** After this many good responses, a walk that reduced its max-repetitions raises it again. */
const ANSWERS_BEFORE_GROWTH = 16;

/**
 * Passes each response's varbinds to `take`. An InputError from `take`, or closing the session,
 * stops the walk.
 */
export async function walkDevice(
  session: Session,
  options: WalkOptions,
  take: (varbinds: readonly Varbind[]) => void,
): Promise<WalkResult> {
  const { maxOids = MAX_OIDS } = options;
  const walker = new DeviceWalker(session, options);
  let count = 0;
  try {
    for await (const varbinds of walker.walk()) {
      if (walker.oidCount > maxOids)
        throw new InputError(`the device has more than ${maxOids} OIDs`);
      if (varbinds.length > 0) take(varbinds);
      count += varbinds.length;
    }
    return { count, failures: walker.failures, isInOrder: walker.isInOrder };
  } catch (error) {
    const { failures, isInOrder } = walker;
    return { count, failures, isInOrder, interruption: reasonOf(error) };
  }
}

/** Why values of the device are missing from a walk, or undefined if it is complete. */
export function whyIncomplete({ interruption, failures }: WalkResult): string | undefined {
  if (interruption !== undefined || failures === 0) return interruption;
  return `${failures} ${failures === 1 ? "subtree" : "subtrees"} failed`;
}

/** Why a request or a walk failed. An unexpected error is rethrown. */
export function reasonOf(error: unknown): string {
  if (error instanceof SessionError) return error.kind === "closed" ? "interrupted" : error.message;
  if (error instanceof InputError) return error.message;
  throw error;
}

class DeviceWalker {
  isInOrder = true;
  failures = 0;
  readonly #seen = new Set<string>();
  #highest: Oid = [];
  #repetitions: number;
  /** Lowered permanently when a response is lost, since each loss costs all the retries. */
  #maxRepetitions: number;
  #successes = 0;

  constructor(
    private readonly session: Session,
    private readonly options: WalkOptions,
  ) {
    this.#repetitions = this.#maxRepetitions = options.repetitions;
  }

  /** How many OIDs the device has given, with or without a value. */
  get oidCount(): number {
    return this.#seen.size;
  }

  /** Yields each variable once, in batches of one response. */
  async *walk(): AsyncGenerator<Varbind[]> {
    const { root } = this.options;
    yield* this.#walkFrom(root ?? FIRST_OID);
    if (this.#seen.size > 0) return;
    // Some agents return nothing for an OID outside their tree. Also, the root may be an instance.
    if (root) {
      const { errorStatus, varbinds } = await this.session.get([root]);
      if (errorStatus === 0) yield this.#usable(varbinds);
    } else {
      yield* this.#walkFrom(ORG);
    }
  }

  async *#walkFrom(start: Oid): AsyncGenerator<Varbind[]> {
    for (let cursor: Oid | undefined = start; cursor;) {
      const response = await this.#request(cursor);
      const fresh: Varbind[] = [];
      let failure = errorIn(response);
      let isOver = STATUSES[response.errorStatus] === "noSuchName";
      for (const varbind of failure ? [] : response.varbinds) {
        if ((isOver = this.#isEnd(varbind))) break;
        if (!this.#isNew(varbind.oid)) {
          failure = REPEATED_OID;
          break;
        }
        fresh.push(varbind);
        cursor = varbind.oid;
      }
      yield this.#usable(fresh);
      if (isOver) return;
      if (failure) cursor = await this.#skipFailure(cursor, failure);
    }
  }

  /** Halves max-repetitions until a GETBULK succeeds, and finally uses GETNEXT. */
  async #request(cursor: Oid): Promise<Pdu> {
    // The first request is a GETNEXT, so that a timeout means that the device is unreachable.
    while (this.#repetitions > 0 && this.#seen.size > 0) {
      // A large response may be lost every time, where a small one arrives.
      const response = await this.session
        .getBulk([cursor], { maxRepetitions: this.#repetitions })
        .catch((error: unknown) => {
          if (isTimeout(error)) return undefined;
          throw error;
        });
      if (response && !errorIn(response)) return this.#countSuccess(response);
      if (!response) this.#maxRepetitions = this.#repetitions >> 1;
      this.#repetitions = response ? this.#repetitions >> 1 : 0;
      this.#successes = 0;
    }
    return this.#countSuccess(await this.session.getNext([cursor]));
  }

  #countSuccess(response: Pdu): Pdu {
    if (++this.#successes % ANSWERS_BEFORE_GROWTH === 0) {
      this.#repetitions = Math.min(2 * this.#repetitions + 1, this.#maxRepetitions);
    }
    return response;
  }

  #isEnd({ oid, value }: Varbind): boolean {
    const { root } = this.options;
    return value.tag === Tag.EndOfMibView || (root !== undefined && !startsWith(oid, root));
  }

  #isNew(oid: Oid): boolean {
    const key = formatOid(oid);
    if (this.#seen.has(key)) return false;
    this.#seen.add(key);
    if (compareOids(oid, this.#highest) > 0) this.#highest = oid;
    else this.isInOrder = false;
    return true;
  }

  async #skipFailure(cursor: Oid, failure: string): Promise<Oid | undefined> {
    const canResumeAt = async (probe: Oid): Promise<boolean> => {
      const response = await this.session.getNext([probe]);
      if (errorIn(response)) return STATUSES[response.errorStatus] === "noSuchName";
      const next = response.varbinds[0]!;
      return this.#isEnd(next) || !this.#seen.has(formatOid(next.oid));
    };
    const stuckAt = compareOids(cursor, this.#highest) > 0 ? cursor : this.#highest;
    // If the device returns OIDs out of order, the highest may not have been requested yet.
    const beyond =
      stuckAt !== cursor && (await canResumeAt(stuckAt))
        ? stuckAt
        : await findResumePoint(stuckAt, canResumeAt);
    const message = `after ${shown(cursor)} the device answers with ${failure}`;
    if (!beyond && this.#seen.size === 0) throw new InputError(message);
    // A loop loses nothing if the walk resumes right where it was.
    const isAdjacent = beyond !== undefined && compareOids(beyond, [...stuckAt, 0]) <= 0;
    if (failure !== REPEATED_OID || !isAdjacent) this.failures++;
    this.options.warn(
      `${message}; ${beyond ? `going on after ${shown(beyond)}` : "nothing reloads"}`,
    );
    return beyond;
  }

  #usable(varbinds: readonly Varbind[]): Varbind[] {
    return varbinds.flatMap(({ oid, value }) => {
      const repaired = isException(value) ? undefined : repair(value);
      if (repaired) return { oid, value: repaired };
      if (!isException(value)) this.options.warn(`skipped ${shown(oid)}: its value is malformed`);
      return [];
    });
  }
}

/** An OID for a message. The index in a table of secrets may spell a community. */
function shown(oid: Oid): string {
  const secret = secretAround(oid);
  return secret ? `${formatOid(secret)}.*` : formatOid(oid);
}

const isTimeout = (error: unknown): boolean =>
  error instanceof SessionError && error.kind === "timeout";

function errorIn({ errorStatus, varbinds }: Pdu): string | undefined {
  if (errorStatus !== 0) return STATUSES[errorStatus] ?? `the error ${errorStatus}`;
  return varbinds.length === 0 ? "nothing" : undefined;
}
