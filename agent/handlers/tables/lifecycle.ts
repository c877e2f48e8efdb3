// The state machines of status columns. They use labels, so that similar SMIv1 types work too.
import { InputError } from "../../../support/errors.js";
import { SnmpError } from "../../message/status.js";
import type { MibObject } from "../values/mib-object.js";

/** The state of a row that does not exist. */
export const ABSENT = Symbol("absent");
export type State = string | typeof ABSENT;

/** `requested` is undefined when a request writes only other columns. Labels are in plain form. */
type Transition = (current: State, requested: string | undefined, isComplete: boolean) => State;

function refuse(status: "inconsistentName" | "inconsistentValue"): never {
  throw new SnmpError(status);
}

/** RFC 2579, RowStatus. */
const rowStatus: Transition = (current, requested, isComplete) => {
  const resting = isComplete ? "notinservice" : "notready";
  if (requested === "destroy") return ABSENT;
  if (current === ABSENT) {
    if (requested === undefined) refuse("inconsistentName"); // Note 4.
    if (requested === "createandwait") return resting; // Note 1.
    return requested === "createandgo" && isComplete ? "active" : refuse("inconsistentValue");
  }
  if (requested === undefined) return current === "notready" ? resting : current;
  if (requested.startsWith("create")) refuse("inconsistentValue");
  return current === "notready" && !isComplete ? refuse("inconsistentValue") : requested; // Notes 2, 3.
};

/** RFC 2819, EntryStatus. An entry made invalid is removed at once. */
const entryStatus: Transition = (current, requested, isComplete) => {
  if (requested === "invalid") return ABSENT;
  if (current === ABSENT) {
    if (requested === undefined) refuse("inconsistentName");
    return requested === "createrequest" ? "undercreation" : refuse("inconsistentValue");
  }
  if (requested === undefined) return current;
  const isEarly = requested === "valid" && current === "undercreation" && !isComplete;
  if (requested === "createrequest" || current === "invalid" || isEarly)
    refuse("inconsistentValue");
  return requested;
};

/** RFC 1213's way, as in ipNetToMediaType: `invalid` removes a row, and any other value makes one. */
const invalidation: Transition = (current, requested, isComplete) => {
  if (requested === "invalid") return ABSENT;
  if (current !== ABSENT) return requested ?? current;
  if (requested === undefined) refuse("inconsistentName");
  return isComplete ? requested : refuse("inconsistentValue");
};

/** `createAndGo`, `create-and-go` and `CreateAndGo` are one label. */
export function normalizedLabel(label: unknown): string {
  return typeof label === "string" ? label.toLowerCase().replace(/[^a-z0-9]/g, "") : "";
}

export class Lifecycle {
  readonly #labels: ReadonlyMap<string, string>;
  readonly #transition: Transition;

  constructor(readonly column: MibObject) {
    const { labels = {}, role } = column.descriptor;
    this.#labels = new Map(Object.keys(labels).map((label) => [normalizedLabel(label), label]));
    const has = (label: string): boolean => this.#labels.has(label);
    if (role === "RowStatus" || has("createandgo") || has("createandwait"))
      this.#transition = rowStatus;
    else if (role === "EntryStatus" || has("createrequest")) this.#transition = entryStatus;
    else if (has("invalid")) this.#transition = invalidation;
    else
      throw new InputError(
        `${column.name} has none of the labels createAndGo, createRequest, invalid`,
      );
  }

  /** Refuses a value that a manager may never write. */
  check(requested: unknown): void {
    if (normalizedLabel(requested) === "notready") throw new SnmpError("wrongValue");
  }

  /** The label that the row gets. It is undefined for a row that has none and is given none. */
  next(current: unknown, requested: unknown, isComplete: boolean): State | undefined {
    const state = this.#transition(
      current === ABSENT ? ABSENT : normalizedLabel(current),
      requested === undefined ? undefined : normalizedLabel(requested),
      isComplete,
    );
    if (state === "") return undefined;
    // A MIB's subtype may lack this state.
    return state === ABSENT ? ABSENT : (this.#labels.get(state) ?? refuse("inconsistentValue"));
  }
}
