// Edits of one context's variables that can be undone in any order.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { Variable } from "../../simulator/base/source.js";
import type { Variables } from "../../simulator/device/variables.js";

/** What one edit did to one variable. */
interface Layer {
  readonly id: number;
  readonly variable: Variable;
  /** The device's own variable that it covers. Undefined for the source's. */
  beneath: Variable | undefined;
}

export interface Edit {
  /** False once a later edit or a manager has replaced it. */
  readonly isInForce: boolean;
  undo(): void;
}

export class Edits {
  /** By OID, oldest first. */
  readonly #layers = new Map<string, Layer[]>();

  constructor(private readonly variables: Variables) {}

  /** The IDs of the edits of one variable, oldest first. */
  idsAt(oid: string): number[] {
    return this.#layers.get(oid)?.map(({ id }) => id) ?? [];
  }

  put(id: number, oid: Oid, value: Value): Edit {
    const { overlay, writer } = this.variables;
    writer.lastEdit = Math.max(writer.lastEdit, id);
    // After a restart, the edits are applied on top of all stored writes, also the later ones.
    if (writer.wasWrittenAfter(oid, id)) return { isInForce: false, undo: () => undefined };
    const beneath = overlay.own(oid);
    this.variables.put(oid, value);
    const variable = Object.assign(overlay.own(oid)!, { isWritten: true });
    const [key, layer] = [formatOid(oid), { id, variable, beneath }];
    this.#layers.set(key, [...(this.#layers.get(key) ?? []), layer]);
    return {
      get isInForce() {
        return overlay.own(oid) === variable;
      },
      undo: () => this.#remove(key, layer),
    };
  }

  removeSubtree(id: number, root: Oid): Edit {
    const { overlay, writer } = this.variables;
    writer.lastEdit = Math.max(writer.lastEdit, id);
    const own = overlay.ownVariables().filter(({ oid }) => startsWith(oid, root));
    const edits = own.map(({ oid }) => this.put(id, oid, NO_SUCH_INSTANCE));
    const show = overlay.hideSubtree(root);
    return {
      isInForce: true,
      undo() {
        show();
        for (const edit of edits) edit.undo();
      },
    };
  }

  /** If a manager has written on top of the layer, the variable stays as it is. */
  #remove(key: string, layer: Layer): void {
    const { overlay } = this.variables;
    const { variable, beneath } = layer;
    const others = this.#layers.get(key)!.filter((other) => other !== layer);
    if (others.length > 0) this.#layers.set(key, others);
    else this.#layers.delete(key);
    const above = others.find((other) => other.beneath === variable);
    if (above) above.beneath = beneath;
    else if (overlay.own(variable.oid) === variable) overlay.place(variable.oid, beneath);
  }
}
