// Finds the tables that list alarms. A healthy device has no rows in them.
import type { Mib, TableDescriptor } from "../../agent/base/descriptor.js";
import { wordsOf } from "./words.js";

const ALARM_LIST =
  /\b(?:(?:alarm|alert|fault)s?(?: (?:active|current|conditions?|list|log|history|clear|cleared))*|error (?:list|log)) table$/;
const ACKNOWLEDGEMENT = /\b(?:ack\w*|clear\w*)\b/;

/** A table that managers write defines alarms, as RMON's does, and does not list them. */
function listsAlarms(name: string, { columns }: TableDescriptor): boolean {
  return (
    ALARM_LIST.test(wordsOf(name)) &&
    Object.entries(columns).every(
      ([column, { access }]) =>
        !/write|create/.test(access) || ACKNOWLEDGEMENT.test(wordsOf(column)),
    )
  );
}

/**
 * The OIDs of the objects that number alarms. Every table with such an index is empty. One that is
 * indexed only by ports or the like has a row for each, and so stays.
 */
export function alarmIndexesIn(mibs: readonly Mib[]): Set<string> {
  const tables = mibs.flatMap((mib) => Object.entries(mib.tables));
  return new Set(
    tables
      .filter(([name, table]) => listsAlarms(name, table))
      .flatMap(([, { index, columns }]) => columns[index.at(-1) ?? ""]?.oid ?? []),
  );
}
