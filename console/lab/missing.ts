// The OIDs that a device is missing, each with the instance that would supply it.
import { compareOids, type Oid } from "../../agent/ber/oid.js";
import type { ApiMissingOid } from "../base/schemas.js";
import type { MissingOid } from "../probe/missing-oids.js";
import type { Lab } from "./lab.js";
import { arcsOf, type Naming } from "./naming.js";

export async function listMissing(
  { fleet, naming }: Lab,
  device: number,
): Promise<ApiMissingOid[]> {
  const all = await fleet.probeOf(device)("missingOids", device);
  return all
    .sort((a, b) => compareOids(a.oid, b.oid))
    .flatMap((missing) => {
      const { oid, context, count, lastFrom, lastAt, hasValue } = missing;
      const instance = instanceFor(naming, missing);
      // Nothing can lie beneath an instance, so its own value is all that a walk can find.
      if (hasValue && instance === oid) return [];
      return {
        ...naming.named(oid),
        context,
        count,
        lastFrom,
        lastAt: new Date(lastAt).toISOString(),
        instance: naming.named(instance).name,
      };
    });
}

/** The OID itself if it is an instance. A walk needs an instance beneath it, so one is suggested. */
function instanceFor(naming: Naming, { oid, isSubtree }: MissingOid): Oid {
  if (!isSubtree) return oid;
  const { library } = naming;
  const nearest = library.nodeAt(oid);
  if (!nearest || arcsOf(nearest).length < oid.length) {
    const isInstance = nearest?.kind === "scalar" || nearest?.kind === "column" || oid.at(-1) === 0;
    return isInstance ? oid : [...oid, 1, 0];
  }
  const nodes = [nearest];
  for (const node of nodes) {
    if (node.access?.startsWith("read")) return [...arcsOf(node), node.kind === "scalar" ? 0 : 1];
    nodes.push(...library.children(node));
  }
  return [...oid, 1];
}
