import { location } from "./location.js";
import { useData } from "./use-data.js";

/** Whether an item matches, by the words that the page shows for it or by its OIDs. */
export type Matcher = (words: readonly (string | undefined)[], oids: readonly string[]) => boolean;

export const isWithin = (oid: string, subtree: string): boolean =>
  `${oid}.`.startsWith(`${subtree}.`);

/** For lists that the page filters itself. Undefined while the search box is empty. */
export function useSearch(): Matcher | undefined {
  const name = location.use().query.search?.trim() ?? "";
  const subtree = useData<{ oid: string | null }>("/oid", { name }).data?.oid;
  if (name === "") return undefined;
  const text = name.toLowerCase();
  return (words, oids) =>
    [...words, ...oids].some((each) => each?.toLowerCase().includes(text)) ||
    (!!subtree && oids.some((oid) => isWithin(oid, subtree)));
}
