// Walks a real device to its end, whatever is wrong with it.
import { compareOids, formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException } from "../../agent/ber/value.js";
import { SessionError } from "../../agent/manager/session-error.js";
import type { Session } from "../../agent/manager/session.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { InputError } from "../../support/errors.js";
import { secretAround } from "../base/secrets.js";
import type { Warn } from "../base/source.js";
import { repair } from "./repair.js";
import { findResumePoint } from "./resume-point.js";

export interface WalkOptions {
  /** By default the whole tree: some of a device, such as LLDP's tables, lies before 1.3. */
  readonly root: Oid | undefined;
  /** The most variables to ask for at once. With 0, GETNEXT is used. */
  readonly repetitions: number;
  readonly warn: Warn;
  /** A device whose OIDs never end would fill the memory. */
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
/** After so many good answers, a walk that had to ask for less tries for more again. */
const ANSWERS_BEFORE_GROWTH = 16;

/** Hands each answer's values to `take`, which may stop it with an InputError. So does closing the session. */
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

/** Why a request or a walk failed. A fault of our own is thrown on. */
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
  /** Falls for good when an answer is lost, since each loss costs all the retries. */
  #maxRepetitions: number;
  #goodAnswers = 0;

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

  /** Yields each variable once, an answer's worth at a time. */
  async *walk(): AsyncGenerator<Varbind[]> {
    const { root } = this.options;
    yield* this.#walkFrom(root ?? FIRST_OID);
    if (this.#seen.size > 0) return;
    // Some agents have nothing to say about an OID outside their tree. And a root may be an instance.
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
      let obstacle = errorIn(response);
      let isOver = STATUSES[response.errorStatus] === "noSuchName";
      for (const varbind of obstacle ? [] : response.varbinds) {
        if ((isOver = this.#isEnd(varbind))) break;
        if (!this.#isNew(varbind.oid)) {
          obstacle = REPEATED_OID;
          break;
        }
        fresh.push(varbind);
        cursor = varbind.oid;
      }
      yield this.#usable(fresh);
      if (isOver) return;
      if (obstacle) cursor = await this.#skipFailure(cursor, obstacle);
    }
  }

  /** Asks for less and less until it gets an answer, or has asked for the least. */
  async #request(cursor: Oid): Promise<Pdu> {
    // The first request is a small one, so that silence can only mean that nobody is there.
    while (this.#repetitions > 0 && this.#seen.size > 0) {
      // A large answer may be lost on the way, again and again, where a small one is not.
      const response = await this.session
        .getBulk([cursor], this.#repetitions)
        .catch((error: unknown) => {
          if (isTimeout(error)) return undefined;
          throw error;
        });
      if (response && !errorIn(response)) return this.#countSuccess(response);
      if (!response) this.#maxRepetitions = this.#repetitions >> 1;
      this.#repetitions = response ? this.#repetitions >> 1 : 0;
      this.#goodAnswers = 0;
    }
    return this.#countSuccess(await this.session.getNext([cursor]));
  }

  #countSuccess(response: Pdu): Pdu {
    if (++this.#goodAnswers % ANSWERS_BEFORE_GROWTH === 0) {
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

  async #skipFailure(cursor: Oid, obstacle: string): Promise<Oid | undefined> {
    const leadsOn = async (probe: Oid): Promise<boolean> => {
      const response = await this.session.getNext([probe]);
      if (errorIn(response)) return STATUSES[response.errorStatus] === "noSuchName";
      const next = response.varbinds[0]!;
      return this.#isEnd(next) || !this.#seen.has(formatOid(next.oid));
    };
    const stuckAt = compareOids(cursor, this.#highest) > 0 ? cursor : this.#highest;
    // The highest may not have been asked about yet, if the device's order is not that of its OIDs.
    const beyond =
      stuckAt !== cursor && (await leadsOn(stuckAt))
        ? stuckAt
        : await findResumePoint(stuckAt, leadsOn);
    const message = `after ${shown(cursor)} the device answers with ${obstacle}`;
    if (!beyond && this.#seen.size === 0) throw new InputError(message);
    // A loop loses nothing if the walk resumes right where it was.
    const isAdjacent = beyond !== undefined && compareOids(beyond, [...stuckAt, 0]) <= 0;
    if (obstacle !== REPEATED_OID || !isAdjacent) this.failures++;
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
