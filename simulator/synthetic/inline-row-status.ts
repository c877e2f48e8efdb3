// Some modules list RowStatus's labels in a column instead of using the textual convention.
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";

const isInlineRowStatus = ({ access, labels }: ObjectDescriptor): boolean =>
  (access === "read-write" || access === "read-create") &&
  labels?.active === 1 &&
  labels.createAndGo === 4 &&
  labels.destroy === 6;

/** Treats such columns as RowStatus, since a simulated device has no handler to implement them. */
export function withInlineRowStatus(mib: Mib): Mib {
  const tables = { ...mib.tables };
  for (const [name, table] of Object.entries(tables)) {
    const columns = Object.entries(table.columns);
    const inline = columns.find(([, column]) => isInlineRowStatus(column));
    if (!inline || columns.some(([, { role }]) => role?.endsWith("Status"))) continue;
    const status = { ...inline[1], role: "RowStatus" as const };
    tables[name] = { ...table, columns: { ...table.columns, [inline[0]]: status } };
  }
  return { ...mib, tables };
}
