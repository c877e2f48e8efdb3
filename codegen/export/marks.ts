// What `serveValues` and `serveMetrics` record in REFERENCE clauses, beyond what the SMI can say.
import { InputError } from "../../support/errors.js";
import { type MetricReference, parseList, splitReference } from "../../support/metric-reference.js";
import type { MibModule, MibNode } from "../model/model.js";
import { lastArc, parentOid } from "../model/oid.js";

/** Its `labels` are in the order of their columns. */
export interface Mark extends MetricReference {
  /** The description of the node that has the mark. */
  readonly help: string | undefined;
}

/** The last arcs of a metric's objects and tables, which are part of the file's format. */
export const ARCS = { text: 3, table: 4, boundsTable: 5, firstLabel: 11 };

export const isServiceModule = ({ description = "" }: MibModule): boolean =>
  /Written\s+by\s+mibwright\/\w+\s+in\s+format\s+\d/.test(description);

function parseMark({ name, reference, description: help }: MibNode): Mark | undefined {
  if (reference === undefined) return undefined;
  try {
    const mark = splitReference(reference);
    const { index } = mark.attributes;
    return { ...mark, help, labels: typeof index === "string" ? parseList(index) : mark.labels };
  } catch (cause) {
    throw new InputError(`the REFERENCE of ${name} is not as mibwright wrote it`, { cause });
  }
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
