// Some modules spell out RowStatus's labels in a column, in place of naming the convention.
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";

const isInlineRowStatus = ({ access, labels }: ObjectDescriptor): boolean =>
  (access === "read-write" || access === "read-create") &&
  labels?.active === 1 &&
  labels.createAndGo === 4 &&
  labels.destroy === 6;

/** A simulated device has no program that could give such a column its meaning. */
export function withInlineRowStatus(mib: Mib): Mib {
  const tables = { ...mib.tables };
  for (const [name, table] of Object.entries(tables)) {
    const columns = Object.entries(table.columns);
    const spelt = columns.find(([, column]) => isInlineRowStatus(column));
    if (!spelt || columns.some(([, { role }]) => role?.endsWith("Status"))) continue;
    const status = { ...spelt[1], role: "RowStatus" as const };
    tables[name] = { ...table, columns: { ...table.columns, [spelt[0]]: status } };
  }
  return { ...mib, tables };
}
