// Values that a scenario or the console sets for a time. They may overlap, and end in any order.
import { type Oid, startsWith } from "../../agent/ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { Variable } from "../base/source.js";
import type { Variables } from "./variables.js";

/** For each temporary variable, the device's own variable that it covers. */
const beneath = new WeakMap<Variable, Variable | undefined>();

/**
 * Sets a value, or without one removes a subtree. Returns a function that restores what was
 * beneath it. A later write stays.
 */
export function setTemporarily(variables: Variables, oid: Oid, value?: Value): () => void {
  const { overlay } = variables;
  if (!value) {
    const within = overlay.ownVariables().filter((own) => startsWith(own.oid, oid));
    const undos = within.map((own) => setTemporarily(variables, own.oid, NO_SUCH_INSTANCE));
    undos.unshift(overlay.hideSubtree(oid));
    return () => {
      for (const undo of undos) undo();
    };
  }
  const covered = overlay.own(oid);
  variables.put(oid, value);
  const own = overlay.own(oid)!;
  beneath.set(own, covered);
  return () => {
    let above = overlay.own(oid);
    if (above === own) return overlay.place(oid, beneath.get(own));
    while (above && beneath.get(above) !== own) above = beneath.get(above);
    if (above) beneath.set(above, beneath.get(own));
  };
}
