// What `serveValues` and `serveMetrics` record in REFERENCE clauses, beyond what the SMI can say.
import type { MibModule, MibNode } from "../model/model.js";
import { lastArc, parentOid } from "../model/oid.js";

/** Such as `counter orders_total{card,city} decimals=0`, or `alarm role=text`. */
export interface Mark {
  readonly type: string;
  readonly name: string;
  /** The description of the node that has the mark. */
  readonly help: string | undefined;
  /** A metric's labels, or a table's index, in the order of their columns. */
  readonly labels: readonly string[];
  readonly attributes: Partial<Record<string, string>>;
}

/** The last arcs of a metric's objects and tables, which are part of the file's format. */
export const ARCS = { text: 3, table: 4, boundsTable: 5, firstLabel: 11 };

export const isServiceModule = ({ description = "" }: MibModule): boolean =>
  /Written\s+by\s+mibwright\/\w+\s+in\s+format\s+\d/.test(description);

const decoded = (word: string): string =>
  Buffer.from(
    word.replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    "latin1",
  ).toString();

function parseMark({ reference, description: help }: MibNode): Mark | undefined {
  const [, type, name = "", labels, rest = ""] =
    /^\s*(\w+)\s+(?:([^\s{]*)\{([^\s}]*)\})?(.*)$/s.exec(reference ?? "") ?? [];
  if (type === undefined) return undefined;
  const pairs = [...rest.matchAll(/(\w+)=?(\S*)/g)].map(
    ([, key, value]) => [key!, value!] as const,
  );
  const attributes: Mark["attributes"] = Object.fromEntries(pairs);
  const list = attributes.index ?? labels;
  return {
    type,
    name: decoded(name),
    help,
    labels: list ? list.split(",").map(decoded) : [],
    attributes,
  };
}

/** The marks of one module. A module that a service did not write has none. */
export class Marks {
  readonly #byOid = new Map<string, Mark>();
  readonly #nodes = new Map<string, MibNode>();

  constructor(module: MibModule) {
    for (const node of isServiceModule(module) ? module.nodes : []) {
      const mark = parseMark(node);
      if (mark) this.#byOid.set(node.oid, mark);
      this.#nodes.set(node.oid, node);
    }
  }

  /** The mark on the node itself. */
  on(node: MibNode): Mark | undefined {
    return this.#byOid.get(node.oid);
  }

  /** The mark on the node, or else on the metric or table that it belongs to. */
  over({ oid }: MibNode): Mark | undefined {
    let at = oid;
    while (at !== "" && !this.#byOid.has(at)) at = parentOid(at);
    return this.#byOid.get(at);
  }

  /**
   * The objects that hold the same number as this one in other forms. SNMP has no type that is
   * both signed and 64 bits wide, so a number may also have an `HC` object and a `Text` object.
   */
  otherForms(node: MibNode): { wide?: MibNode | undefined; text?: MibNode | undefined } {
    const sibling = (arc: number, ending: string) => {
      const found = this.#nodes.get(`${parentOid(node.oid)}.${arc}`);
      return found?.name === node.name + ending && !this.on(found) ? found : undefined;
    };
    return { wide: sibling(lastArc(node.oid) + 1, "HC"), text: sibling(ARCS.text, "Text") };
  }
}
