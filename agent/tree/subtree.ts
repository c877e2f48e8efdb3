// The interfaces between the operations and whatever is served.
import { justBefore, type Oid } from "../ber/oid.js";
import type { Value } from "../ber/value.js";
import type { Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import type { StoredChange } from "../state/store.js";
import type { Request } from "./request.js";

/** Answers for one OID and all below it. A method refuses by throwing an SnmpError. */
export interface MibHandler {
  readonly name: string;
  readonly oid: Oid;
  /** A scalar's only instance. For one with no `.0`, it is `oid` itself. */
  readonly instance?: Oid;
  /** The tag of all its values, if they share one. */
  readonly tag?: number;
  /** Absent if nothing here can ever be written. */
  readonly writer?: Writer;
  /** The value at an OID within the subtree. A missing one is an exception value, not an error. */
  get(oid: Oid, request: Request): Pending<Value>;
}

/** A handler whose data is in this agent. */
export interface Subtree extends MibHandler {
  /** Its values are sysUpTime readings. */
  readonly isTimeStamp?: boolean | undefined;
  /** Where a walk starts, if `oid` itself is one of several variables that it holds. */
  readonly walkStart?: Oid;
  /** Its first variable after an OID, which is within the subtree or is its `walkStartOf`. */
  next(after: Oid, request: Request): Pending<Varbind | undefined>;
  /** Up to `count` next variables that need no wait. It saves a GETBULK a search for each. */
  run?(after: Oid, count: number, request: Request): readonly Varbind[];
}

/** The OID after which `next` finds a subtree's first variable. */
export function walkStartOf({ oid, instance, walkStart: entrance }: Subtree): Oid {
  return entrance ?? (instance?.length === oid.length ? justBefore(oid) : oid);
}

/** One varbind of a SET. */
export interface Write extends Varbind {
  readonly subtree: MibHandler;
  /** Its place in the request, from 1. */
  readonly position: number;
}

/** Subtrees that share a writer have their varbinds prepared together. */
export interface Writer {
  /** RFC 3416 section 4.2.5 steps 3 to 7, which need no data and run no user code. */
  check(write: Write): void;
  /** Steps 8 to 11. It changes nothing. */
  prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure>;
}

/** A tested write of one scalar or row, which can be carried out and taken back. */
export interface Change {
  readonly object: string;
  /** The error index if it fails. */
  readonly position: number;
  readonly validate?: (request: Request) => Pending<unknown>;
  /** For data that is kept elsewhere. These may fail; `commit` also by resolving to a Failure. */
  readonly live?: {
    /** It cannot be undone, so it is carried out after all that can. */
    readonly isFinal?: boolean;
    commit(request: Request): Pending<unknown>;
    undo(request: Request): Pending<unknown>;
  };
  /** Called once, when the SET is over, however it went. */
  readonly release?: () => void;
  /** For data that the agent keeps. These cannot fail, and never wait. */
  readonly kept?: {
    /** What must be on disk before `apply`. */
    stored?(): StoredChange | undefined;
    apply(): void;
    revert(): void;
    /** Notifies the program, once the whole SET has succeeded. */
    announce?(request: Request): void;
  };
}
