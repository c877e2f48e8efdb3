// What the compiler would make of the MIB file, without loading the compiler.
import type {
  Mib,
  NotificationDescriptor,
  ObjectDescriptor,
  TableDescriptor,
} from "../../../agent/base/descriptor.js";
import type { Catalogue } from "./catalogue.js";
import { isNotification } from "./entry.js";
import { ARCS, type Layout, type Leaf } from "./layout.js";
import { syntaxOf } from "./syntax.js";

/** A descriptor of some of the catalogue's entries. */
export function describe({ moduleName, root, prefix }: Catalogue, layouts: readonly Layout[]): Mib {
  const objectOf = (leaf: Leaf, parent: string): [string, ObjectDescriptor] => [
    leaf.name,
    { oid: `${parent}.${leaf.arc}`, access: leaf.access, ...syntaxOf(leaf, prefix).descriptor },
  ];
  const scalars: [string, ObjectDescriptor][] = [
    [`${prefix}Served`, { oid: `${root}.${ARCS.count}`, access: "read-only", type: "Gauge32" }],
  ];
  const tables: Record<string, TableDescriptor> = {};
  const notifications: Record<string, NotificationDescriptor> = {};
  const alarmTable = layouts.find(({ entry }) => entry.type === "alarms")?.tables[0];
  for (const layout of layouts) {
    const { entry, node } = layout;
    const parent = node ? `${root}.${ARCS.metrics}.${entry.number}` : `${root}.${ARCS.fields}`;
    scalars.push(...layout.scalars.map((leaf) => objectOf(leaf, parent)));
    for (const { stem, arc, index, columns } of layout.tables) {
      const oid = `${parent}.${arc}`;
      tables[`${stem}Table`] = {
        oid,
        entry: `${stem}Entry`,
        index: index.map(({ name }) => name),
        columns: Object.fromEntries(columns.map((leaf) => objectOf(leaf, `${oid}.1`))),
      };
    }
    if (!isNotification(entry)) continue;
    notifications[entry.stem] = {
      oid: `${root}.${ARCS.notifications}.${entry.number}`,
      objects: layout.objects.map((leaf) => ({
        name: leaf.name,
        ...(alarmTable?.columns.includes(leaf) && { index: [alarmTable.index[0]!.name] }),
      })),
    };
  }
  const objects = { scalars: Object.fromEntries(scalars), tables };
  return { format: 1, name: moduleName, oid: root, nodes: {}, ...objects, notifications };
}
