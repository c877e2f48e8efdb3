// Guesses, from names and positions, which objects count the rows of a table.
import { compareOids, parseOid } from "../../agent/ber/oid.js";
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";
import { wordsOf } from "./words.js";

const COUNTING = /^(?:number|num|count|cnt|entries|rows)$/;
const NO_COUNT =
  /\b(?:max|maximum|min|limit|next)\b|\b(?:serial|version|revision|model|part|sequence) num/;
const FILLER = /^(?:of|table|entry|total|current|size)$/;

const stemOf = (name: string): string[] =>
  wordsOf(name)
    .split(" ")
    .filter((word) => !COUNTING.test(word) && !FILLER.test(word))
    .map((word) => word.replace(/ies$/, "y").replace(/(?<=ss|x|ch)es$|(?<!s)s$/, ""));

const isPlainNumber = ({ type, access, labels }: ObjectDescriptor): boolean =>
  access === "read-only" && !labels && ["Integer32", "Unsigned32", "Gauge32"].includes(type);

function seemsToCount(name: string, descriptor: ObjectDescriptor): boolean {
  const words = wordsOf(name);
  const isCount = words.split(" ").some((word) => COUNTING.test(word)) || /table size$/.test(words);
  return isCount && !NO_COUNT.test(words) && isPlainNumber(descriptor);
}

/** The child table whose rows a column of `table` seems to count, if there is one. */
export function childTableCountedBy(name: string, table: string, mib: Mib): string | undefined {
  const { columns, index } = mib.tables[table]!;
  if (!seemsToCount(name, columns[name]!) || index.includes(name)) return undefined;
  const counted = stemOf(name).at(-1);
  return Object.entries(mib.tables).find(
    ([other, child]) =>
      child.index.length > index.length &&
      index.every((part, at) => child.index[at] === part) &&
      stemOf(other).at(-1) === counted,
  )?.[0];
}

/** The name of the table whose rows a scalar counts, if it seems to. */
export function tableCountedBy(
  name: string,
  scalar: ObjectDescriptor,
  mib: Mib,
): string | undefined {
  if (!seemsToCount(name, scalar)) return undefined;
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
  isPlainNumber(scalar) &&
  /\bnext\b/.test(wordsOf(name)) &&
  /index|\bid\b|free/.test(wordsOf(name));
