// Edits of one context's variables that can be undone in any order.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import { setTemporarily } from "../../simulator/device/temporary-values.js";
import type { Variables } from "../../simulator/device/variables.js";

export interface Edit {
  /** False once a later edit or a manager has replaced it. */
  readonly isInForce: boolean;
  undo(): void;
}

export class Edits {
  /** By OID, oldest first. */
  readonly #ids = new Map<string, number[]>();

  constructor(private readonly variables: Variables) {}

  /** The IDs of the edits of one variable, oldest first. */
  idsAt(oid: string): number[] {
    return this.#ids.get(oid) ?? [];
  }

  put(id: number, oid: Oid, value: Value): Edit {
    const { overlay, writer } = this.variables;
    writer.lastEdit = Math.max(writer.lastEdit, id);
    // After a restart, the edits are applied on top of all stored writes, also the later ones.
    if (writer.wasWrittenAfter(oid, id)) return { isInForce: false, undo: () => undefined };
    const restore = setTemporarily(this.variables, oid, value);
    const variable = Object.assign(overlay.own(oid)!, { isWritten: true });
    const key = formatOid(oid);
    this.#ids.set(key, [...this.idsAt(key), id]);
    return {
      get isInForce() {
        return overlay.own(oid) === variable;
      },
      undo: () => {
        const others = this.idsAt(key).filter((other) => other !== id);
        if (others.length > 0) this.#ids.set(key, others);
        else this.#ids.delete(key);
        restore();
      },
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
}
