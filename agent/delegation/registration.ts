import { MAX_ARC, type Oid, startsWith } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { sentTagOf, type Value } from "../ber/value.js";
import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { MibHandler, Write } from "../tree/subtree.js";
import type { Delegate } from "./delegate.js";
import { RequestBatch } from "./request-batch.js";

/** The priority of the agent's own objects: the default of RFC 2741 section 6.2.3. */
export const OWN_PRIORITY = 127;

/** snmpModules, and SNMP-USM-DH-OBJECTS-MIB. */
const ENGINE_TREES = [
  [1, 3, 6, 1, 6, 3],
  [1, 3, 6, 1, 3, 101],
];

/** These cannot be delegated: whoever registered the user table would receive key changes. */
export function isEngineSubtree(oid: Oid): boolean {
  return ENGINE_TREES.some((root) => startsWith(oid, root));
}

export interface RegistrationOptions {
  /** Of two registrations of one subtree, the lower number wins. */
  readonly priority: number;
  /** The milliseconds that the delegate may take. */
  readonly timeout: number;
  /** The OID is that of one variable, with nothing beneath it. */
  readonly isInstance?: boolean;
  /** It overrides the agent's own objects in its subtree, except the engine's tables. */
  readonly hidesOwn?: boolean;
}

/** A subtree that a delegate answers for. */
export class Registration implements MibHandler {
  constructor(
    readonly oid: Oid,
    readonly writer: Delegate,
    readonly options: RegistrationOptions,
  ) {}

  get name(): string {
    return this.writer.name;
  }

  get(oid: Oid, request: Request): Promise<Value> {
    return RequestBatch.of(this.writer, request).get(oid, this.options.timeout);
  }
}

const KNOWN_TAGS: readonly number[] = Object.values(Tag).filter((tag) => tag !== Tag.Sequence);

/** Refuses a value that no object can take, or that would not arrive as it was sent. */
export function checkSendable(value: Value): void {
  const tag = sentTagOf(value);
  if (value.data === null || !KNOWN_TAGS.includes(tag)) throw new SnmpError("wrongType");
  if (value.tag === Tag.Undecoded) throw new SnmpError("wrongEncoding");
  if (typeof value.data !== "number") return;
  const least = tag === Tag.Integer ? -(2 ** 31) : 0;
  if (value.data < least || value.data > least + MAX_ARC) throw new SnmpError("wrongValue");
}

/** Maps an error index among the varbinds that a delegate was sent to one in the whole request. */
export function withRequestPosition(
  writes: readonly Pick<Write, "position">[],
  { status, position }: Failure,
): Failure {
  if (status === "undoFailed") return new Failure(status, 0);
  return new Failure(status, (writes[position - 1] ?? writes[0]!).position);
}
