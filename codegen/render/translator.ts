// Names, indexes and values as text and back. Commands, labs, walks and the console all use this.
import { formatOid, isEncodable, MAX_ARC, MAX_ARCS, type Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import type { Definition, NameLibrary } from "./definitions.js";
import { formatIndex, parseIndex, type Restore } from "./indexes.js";
import {
  definitionAt,
  type Libraries,
  type ResolvedName,
  resolveName,
  UnknownName,
} from "./names.js";
import { parseValue } from "./parse-value.js";
import { type DisplayedValue, showValue } from "./show-value.js";

/** How an OID is named. */
export interface NameOptions {
  /** With `true`, every name has its module before it. A name that modules share always has. */
  readonly qualified?: boolean | undefined;
  /** With `false`, an index stays numbers. */
  readonly indexes?: boolean | undefined;
}

/** What a new value replaces. */
export interface ValueOptions {
  /** The type to produce. By default that of `current`, the one that the text names, or the MIB's. */
  readonly tag?: number | undefined;
  /** The present value. It is returned for its own text, even if that text hides some octets. */
  readonly current?: Value | undefined;
}

/** Converts names, indexes and values to text and back. Text that it cannot read is an InputError. */
export class Translator {
  readonly #libraries: Libraries;

  /** Of several libraries, the first that has a name decides. A function may load them on demand. */
  constructor(libraries: NameLibrary | Libraries) {
    const list = [libraries] as NameLibrary[];
    this.#libraries = typeof libraries === "function" ? libraries : () => list;
  }

  /** The object that an OID lies in, or else the deepest named node above it. */
  definitionAt(oid: Oid): Definition | undefined {
    return definitionAt(oid, this.#libraries);
  }

  /** The name of an OID, such as `ifDescr.3` or `vacmGroupName.3."ops"`. */
  formatOid(oid: Oid, { qualified, indexes }: NameOptions = {}): string {
    let node = this.definitionAt(oid);
    while (node?.uniqueBy === "number") node = this.definitionAt(node.oid.slice(0, -1));
    if (!node) return formatOid(oid);
    const name = qualified || node.uniqueBy !== "name" ? `${node.module}::${node.name}` : node.name;
    return name + formatIndex(indexes === false ? [] : node.index, oid, node.oid.length);
  }

  /** The arcs of any node or instance. A numeric OID loads no library. */
  parseSubtree(text: string): Oid {
    const oid = this.#reporting(() => this.completeOid(resolveName(text.trim(), this.#libraries)));
    if (oid.length <= MAX_ARCS && oid.every((arc) => arc >= 0 && arc <= MAX_ARC)) return oid;
    throw new InputError(`an OID has at most ${MAX_ARCS} numbers, each from 0 to ${MAX_ARC}`);
  }

  /** As `parseSubtree`, but only an OID that a message can carry. */
  parseOid(text: string): Oid {
    const oid = this.parseSubtree(text);
    if (isEncodable(oid)) return oid;
    throw new InputError(`${formatOid(oid)} is not an OID, or a name like sysName.0`);
  }

  /** Adds its index to the result of `resolveName`. Throws a RangeError if the index is wrong. */
  completeOid({ oid, definition, index }: ResolvedName, restore?: Restore): Oid {
    if (index === "") return oid;
    const column = definition ?? this.definitionAt(oid);
    return parseIndex(column?.index ?? [], oid, column?.oid.length ?? 0, index, {
      parseOid: (text) => this.completeOid(resolveName(text, this.#libraries)),
      restore,
    });
  }

  /** The value of the variable `oid`, for display. `options` apply to a value that is an OID. */
  showValue(oid: Oid, value: Value, options?: NameOptions): DisplayedValue {
    return showValue(value, this.definitionAt(oid), (data) => this.formatOid(data, options));
  }

  /** A value for the variable `oid`, from text as `showValue` or net-snmp prints it. */
  parseValue(oid: Oid, text: string, { current, tag = current?.tag }: ValueOptions = {}): Value {
    if (current && current.tag === tag) {
      const shown = this.showValue(oid, current);
      if (text === shown.text || text === shown.fullText) return current;
    }
    const parseOid = (name: string): Oid => this.parseOid(name);
    return this.#reporting(() =>
      parseValue(text, { syntax: this.definitionAt(oid), tag, parseOid }),
    );
  }

  #reporting<Result>(parse: () => Result): Result {
    try {
      return parse();
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      const message = cause instanceof UnknownName ? this.#explain(cause) : cause.message;
      throw new InputError(message, { cause });
    }
  }

  #explain({ identifier, module, message }: UnknownName): string {
    const libraries = [...this.#libraries(module)];
    if (module !== undefined && !libraries.some((library) => library.module(module)))
      return `the module ${module} is not loaded`;
    const nodes = libraries.flatMap((library) => [...library.nodes({ module })]);
    const names = nodes.map(({ name }) => name);
    return message + didYouMean(identifier, names);
  }
}
