// Gives a notification every object of its definition: as given, else from the device, else made up.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { NotifiedObject } from "../../agent/handlers/module-shape.js";
import type { RowIndex } from "../../agent/handlers/tables/row-index.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { InputError } from "../../support/errors.js";
import { mixAll, seeded } from "../base/random.js";
import { plausibleValue } from "../synthetic/plausible.js";
import type { Variables } from "./variables.js";

/** Bounds the search for a row that agrees with the index values that are already chosen. */
const MAX_ROWS_SEARCHED = 10_000;

/** `given` may name an object of the notification without its instance. */
export interface NotificationRequest {
  readonly objects: readonly NotifiedObject[];
  readonly given: readonly Varbind[];
  /** The row of the first object that is a column. */
  readonly instance?: Oid | undefined;
  readonly seed: number;
}

/**
 * Chooses the rows, and returns a function that reads the varbinds. Columns that share an index
 * object get the same value for it. Given varbinds that the definition lacks come last.
 */
export function prepareVarbinds(
  request: NotificationRequest,
  variables: Variables,
): () => Varbind[] {
  const unused = new Set(request.given);
  const matches = request.objects.map(({ object }) => {
    const match = [...unused].find(({ oid }) => startsWith(oid, object.oid));
    if (match) unused.delete(match);
    return match;
  });
  const rows = new RowChooser(variables, request.seed);
  const first = request.objects.find(({ index }) => index);
  if (first && request.instance) rows.choose(first.index!, request.instance);
  for (const [at, each] of request.objects.entries())
    if (matches[at]) rows.learn(each, matches[at]);

  const readers = request.objects.map(({ object, index }, at): (() => Varbind) => {
    const match = matches[at];
    if (match && match.oid.length > object.oid.length) return () => match;
    const oid = [...object.oid, ...(index ? rows.instanceOf(object, index) : [0])];
    if (match) return () => ({ oid, value: match.value });
    let madeUp: Value | undefined;
    return () => ({ oid, value: variables.peek(oid) ?? (madeUp ??= rows.valueOf(object)) });
  });
  return () => [...readers.map((read) => read()), ...unused];
}

class RowChooser {
  /** The values that are known so far, by the names of their objects. */
  readonly #known: Record<string, unknown> = {};
  /** By the names of an index's objects. A recorded instance need not fit its MIB. */
  readonly #instances = new Map<string, Oid>();

  constructor(
    private readonly variables: Variables,
    private readonly seed: number,
  ) {}

  choose(index: RowIndex, instance: Oid): Oid {
    if (!this.#instances.has(keyOf(index))) this.#instances.set(keyOf(index), instance);
    for (const [name, value] of Object.entries(index.decode(instance) ?? {}))
      this.#known[name] ??= value;
    return instance;
  }

  learn({ object, index }: NotifiedObject, { oid, value }: Varbind): void {
    if (index && oid.length > object.oid.length) this.choose(index, oid.slice(object.oid.length));
    else this.#remember(object, value);
  }

  instanceOf(column: MibObject, index: RowIndex): Oid {
    const instance =
      this.#instances.get(keyOf(index)) ??
      this.#matchingRow(column.oid, index) ??
      // The column may be unreadable or unrecorded, while its table has rows.
      this.#matchingRow(this.#firstColumnBeside(column), index);
    if (instance) return this.choose(index, instance);
    for (const object of index.objects) {
      if (!(object.name in this.#known)) this.#remember(object, this.#madeUp(object, true));
    }
    return this.choose(index, index.encode(this.#known));
  }

  valueOf(object: MibObject): Value {
    if (object.name in this.#known) return object.encode(this.#known[object.name], this.#known);
    const value = this.#madeUp(object, false);
    this.#remember(object, value);
    return value;
  }

  #firstColumnBeside({ oid }: MibObject): Oid {
    const entry = oid.slice(0, -1);
    const first = this.variables.peekAfter(entry)?.oid;
    return first && startsWith(first, entry) ? first.slice(0, oid.length) : oid;
  }

  #matchingRow(column: Oid, index: RowIndex): Oid | undefined {
    const chosen = Object.entries(index.pick(this.#known)).filter(
      ([, value]) => value !== undefined,
    );
    if (chosen.length === index.objects.length) return index.encode(this.#known);
    let found = this.variables.peekAfter(column);
    for (let count = 0; count < MAX_ROWS_SEARCHED; count++) {
      if (!found || !startsWith(found.oid, column)) break;
      const instance = found.oid.slice(column.length);
      const row = index.decode(instance);
      if (chosen.every(([name, value]) => String(row?.[name]) === String(value))) return instance;
      found = this.variables.peekAfter(found.oid);
    }
    return undefined;
  }

  #remember(object: MibObject, value: Value): void {
    try {
      this.#known[object.name] ??= object.check(value, this.#known);
    } catch {
      // A given value may break its MIB on purpose. It is sent, but chooses no row.
    }
  }

  #madeUp(object: MibObject, isIndex: boolean): Value {
    const { addressType = "" } = object.descriptor;
    return plausibleValue({
      object,
      isIndex,
      rowNumber: 0,
      random: seeded(mixAll(this.seed, object.oid)),
      types: [],
      addressTypes: undefined,
      addressType: this.#known[addressType],
    });
  }
}

const keyOf = ({ objects }: RowIndex): string => objects.map(({ name }) => name).join();

/** Throws if a row was asked for that the device does not have. */
export function checkInstance(
  { objects, instance }: NotificationRequest,
  variables: Variables,
): void {
  const columns = objects.filter(({ object, index }) => index && object.isReadable);
  if (!instance || columns.length === 0) return;
  if (columns.some(({ object }) => variables.has([...object.oid, ...instance]))) return;
  throw new InputError(
    `the device has nothing at ${columns[0]!.object.name}.${formatOid(instance)}`,
  );
}
