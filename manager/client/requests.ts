// The operations of one call of a client, with the differences between versions evened out.
import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { NO_SUCH_OBJECT, type Value } from "../../agent/ber/value.js";
import { formatAddress } from "../../agent/base/address.js";
import type { BulkReader } from "../../agent/manager/bulk-reader.js";
import { SessionError } from "../../agent/manager/session-error.js";
import { type Pdu, PduType, type Varbind } from "../../agent/message/pdu.js";
import {
  DEFAULT_REPETITIONS,
  DeviceWalker,
  isNoSuchName,
  withoutSecret,
} from "../walk/device-walker.js";
import { ResponseError, responseError, statusOf, type Subject } from "./response-error.js";

/** With twice as many hashes at most, a walk stays within a few megabytes. */
const REMEMBERED_OIDS = 65_536;

export type Assignment = Subject & Varbind;

export class Requests {
  constructor(
    private readonly reader: BulkReader,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** One request, unless the response would be too big. What is missing is an exception. */
  async get(subjects: readonly Subject[]): Promise<Value[]> {
    if (subjects.length === 0) return [];
    const oids = subjects.map(({ oid }) => oid);
    const response = await this.reader.session.get(oids, { signal: this.signal });
    if (response.errorStatus !== 0) return this.#recover(subjects, response);
    return oids.map((oid, at) => {
      const found = response.varbinds[at];
      if (found && compareOids(found.oid, oid) === 0) return found.value;
      throw this.malformed(`its response has no varbind for ${withoutSecret(oid)}`);
    });
  }

  /** One SET, which the agent carries out whole or not at all. */
  async set(assignments: readonly Assignment[]): Promise<void> {
    if (assignments.length === 0) return;
    const { reader, signal } = this;
    const response = await reader.session.request(PduType.Set, assignments, { signal });
    if (response.errorStatus !== 0) throw responseError(response, assignments);
  }

  /** What follows each OID, up to `repetitions` times. */
  next(oids: readonly Oid[], repetitions: number): Promise<Pdu> {
    return this.reader.read(oids, repetitions, this.signal);
  }

  /** The variables of a subtree, a response at a time. It throws where any would be missed. */
  walk(root: Oid | undefined, name?: string): AsyncGenerator<Varbind[]> {
    return new DeviceWalker(this.reader, {
      root,
      repetitions: DEFAULT_REPETITIONS,
      memory: REMEMBERED_OIDS,
      signal: this.signal,
      onObstacle({ errorStatus, after }) {
        if (errorStatus === 0) return;
        const detail = "at the variable after this one";
        throw new ResponseError(statusOf(errorStatus), { oid: after, name }, detail);
      },
      onSkip: ({ message }, _resumesAfter, isLoss) => {
        if (isLoss) throw this.malformed(message);
      },
    }).walk();
  }

  /** The same operations for cleaning up, which an abort must not stop. */
  withoutSignal(): Requests {
    return new Requests(this.reader, undefined);
  }

  malformed(reason: string): SessionError {
    const address = formatAddress(this.reader.session.options.address);
    return new SessionError("malformed", `${address}: ${reason}`);
  }

  async #recover(subjects: readonly Subject[], response: Pdu): Promise<Value[]> {
    // SNMPv1 fails the whole request for one missing value (RFC 1157 section 4.1.2).
    const isMissing = isNoSuchName(response);
    const at = subjects.length === 1 ? 0 : response.errorIndex - 1;
    if (isMissing && subjects[at]) {
      return (await this.get(subjects.toSpliced(at, 1))).toSpliced(at, 0, NO_SUCH_OBJECT);
    }
    const maySplit = isMissing || statusOf(response.errorStatus) === "tooBig";
    if (!maySplit || subjects.length === 1) throw responseError(response, subjects);
    const half = subjects.length >> 1;
    return [
      ...(await this.get(subjects.slice(0, half))),
      ...(await this.get(subjects.slice(half))),
    ];
  }
}
