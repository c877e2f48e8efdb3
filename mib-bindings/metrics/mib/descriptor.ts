// What the compiler would make of the MIB file, without loading the compiler.
import type { Mib, ObjectDescriptor, TableDescriptor } from "../../../agent/base/descriptor.js";
import type { Catalogue } from "./catalogue.js";
import { ARCS, type Layout, type Leaf, MAX_LABEL_SIZE } from "./layout.js";

function objectOf(leaf: Leaf, parent: string): ObjectDescriptor {
  const oid = `${parent}.${leaf.arc}`;
  const access = leaf.form === "key" ? "not-accessible" : "read-only";
  if (leaf.form === "counter" || leaf.form === "wide") return { oid, access, type: "Counter64" };
  if (leaf.form === "integer") return { oid, access, type: "Integer32" };
  if (leaf.form === "boolean") {
    return { oid, access, type: "Integer32", form: "boolean", labels: { true: 1, false: 2 } };
  }
  const size = "size" in leaf ? leaf.size : leaf.form === "string" ? MAX_LABEL_SIZE : 255;
  return { oid, access, type: "OctetString", form: "text", size: [[0, size]] };
}

export function describe({ moduleName, root, prefix }: Catalogue, layouts: readonly Layout[]): Mib {
  const scalars: Record<string, ObjectDescriptor> = {
    [`${prefix}Served`]: { oid: `${root}.${ARCS.count}`, access: "read-only", type: "Gauge32" },
  };
  const tables: Record<string, TableDescriptor> = {};
  for (const layout of layouts) {
    for (const leaf of layout.scalars) scalars[leaf.name] = objectOf(leaf, layout.oid);
    for (const { stem, arc, index, columns } of layout.tables) {
      const oid = `${layout.oid}.${arc}`;
      tables[`${stem}Table`] = {
        oid,
        entry: `${stem}Entry`,
        index: index.map(({ name }) => name),
        columns: Object.fromEntries(columns.map((leaf) => [leaf.name, objectOf(leaf, `${oid}.1`)])),
      };
    }
  }
  return { format: 1, name: moduleName, oid: root, nodes: {}, scalars, tables, notifications: {} };
}
