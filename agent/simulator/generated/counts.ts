// Which scalars count the rows of a table. Only their names and their places tell.
import { compareOids, parseOid } from "../../ber/oid.js";
import type { Mib, ObjectDescriptor } from "../../tree/descriptor.js";
import { wordsOf } from "./words.js";

const COUNTING = /^(?:number|num|count|cnt|entries|rows)$/;
const NO_COUNT = /\b(?:max|maximum|min|limit|serial|version|revision|model|part|sequence|next)\b/;
const FILLER = /^(?:of|table|entry|total|current|size)$/;

const stemOf = (name: string): string[] =>
  wordsOf(name)
    .split(" ")
    .filter((word) => !COUNTING.test(word) && !FILLER.test(word))
    .map((word) => word.replace(/ies$/, "y").replace(/(?<=ss|x|ch)es$|(?<!s)s$/, ""));

const isPlainNumber = ({ type, access, labels }: ObjectDescriptor): boolean =>
  access === "read-only" && !labels && ["Integer32", "Unsigned32", "Gauge32"].includes(type);

/** The name of the table whose rows a scalar counts, if it seems to. */
export function tableCountedBy(
  name: string,
  scalar: ObjectDescriptor,
  mib: Mib,
): string | undefined {
  const words = wordsOf(name);
  const isCount = words.split(" ").some((word) => COUNTING.test(word)) || /table size$/.test(words);
  if (!isCount || NO_COUNT.test(words) || !isPlainNumber(scalar)) return undefined;
  const tables = Object.keys(mib.tables);
  const stem = stemOf(name);
  const oid = parseOid(scalar.oid);
  const oidOf = (table: string): readonly number[] => parseOid(mib.tables[table]!.oid);
  const namesakes = tables.filter((table) => stemOf(table).join() === stem.join());
  const relatives = tables.filter((table) => stem.every((word) => stemOf(table).includes(word)));
  const neighbours = tables.filter(
    (table) => compareOids(oidOf(table), oid.with(-1, oid.at(-1)! + 1)) === 0,
  );
  const following = relatives.filter((table) => compareOids(oidOf(table), oid) > 0);
  return namesakes[0] ?? neighbours[0] ?? following[0] ?? relatives[0];
}

/** Whether a scalar offers a free index for a new row. */
export const offersNextIndex = (name: string, scalar: ObjectDescriptor): boolean =>
  isPlainNumber(scalar) && /\bnext\b/.test(wordsOf(name)) && /index|id$|free/i.test(name);
