// Each view has a URL after the `#`: a path, and a query with the rest of its state.
import { Store } from "./store.js";

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Location {
  readonly path: string;
  readonly query: Readonly<Record<string, string | undefined>>;
}

/** The token of the link that opened the page, until the server has checked it. */
export const linkToken = new Store<string | undefined>(undefined);

/** A token in the link is removed from the address bar. */
function read(): Location {
  const hash = window.location.hash.slice(1).replace(/^(?=token=)/, "?");
  const [, path = "", search] = /^([^?]*)\??(.*)$/.exec(hash)!;
  const { token, ...query } = Object.fromEntries(new URLSearchParams(search));
  if (token) {
    linkToken.set(token);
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

/** Changes the query without a new entry in the browser's history. */
export function replaceQuery(changes: Query): void {
  history.replaceState(null, "", hrefWith(changes));
  location.set(read());
}
