// Each view has a URL, after the `#`: a path, and a query for all else that it shows.
import { PersistentStore, Store } from "./store.js";

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Location {
  readonly path: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

export const token = new PersistentStore("mibwright-token");

/** A link may bring the token, which then leaves the address bar. */
function read(): Location {
  const hash = window.location.hash.slice(1).replace(/^(?=token=)/, "?");
  const [, path = "", search] = /^([^?]*)\??(.*)$/.exec(hash)!;
  const { token: given, ...query } = Object.fromEntries(new URLSearchParams(search));
  const brought = given ?? new URLSearchParams(window.location.search).get("token");
  if (brought) {
    token.set(brought);
    history.replaceState(null, "", window.location.pathname + hrefOf(path || "/", query));
  }
  return { path: path || "/", query };
}

export const location = new Store(read());
addEventListener("hashchange", () => location.set(read()));

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  const search = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

export function hrefOf(path: string, query?: Query): string {
  return `#${withQuery(path, query)}`;
}

/** This view with some of its query changed. */
export const hrefWith = (changes: Query): string =>
  hrefOf(location.value.path, { ...location.value.query, ...changes });

/** Changes the query without a step in the browser's history. */
export function replaceQuery(changes: Query): void {
  history.replaceState(null, "", hrefWith(changes));
  location.set(read());
}
