// The recent log, kept up to date by polling. A browser allows only six connections to a server,
// so a stream for each tab would block the seventh.
import { useMemo } from "preact/hooks";
import type { ApiLogEntry } from "../../base/schemas.js";
import { get } from "../base/api.js";
import type { Query } from "../base/location.js";
import { type Loaded, useLoaded } from "../base/use-data.js";

/** Of each kind, so that a walk cannot push a failed poll off the page. */
const MAX_ENTRIES = 300;
const POLL_EVERY = 500;

interface LogPage {
  readonly entries: readonly ApiLogEntry[];
  readonly cursor: number;
}

export const keyOf = ({ device, id }: ApiLogEntry): string => `${device}:${id}`;

/** Newest first. */
export function useLog(filter: Query): Loaded<readonly ApiLogEntry[]> {
  const key = JSON.stringify(filter);
  const load = useMemo(() => {
    let entries: readonly ApiLogEntry[] = [];
    let after: number | undefined;
    return async (signal: AbortSignal) => {
      // The latest entries may all be of a walk, so the failures are asked for separately.
      const filters = filter.failed ? [filter] : [filter, { ...filter, failed: true }];
      const pages = await Promise.all(
        filters.map((each) => get<LogPage>("/log", { ...each, after, limit: MAX_ENTRIES }, signal)),
      );
      after = Math.min(...pages.map(({ cursor }) => cursor));
      return (entries = merge(
        entries,
        pages.flatMap((page) => page.entries),
      ));
    };
  }, [key]);
  return useLoaded(key, load, POLL_EVERY);
}

function merge(old: readonly ApiLogEntry[], added: readonly ApiLogEntry[]): ApiLogEntry[] {
  const unique = new Map([...added, ...old].map((entry) => [keyOf(entry), entry]));
  const counts = { request: 0, failed: 0, notification: 0 };
  return [...unique.values()]
    .sort((a, b) => b.id - a.id)
    .filter(
      ({ kind, failed }) => ++counts[failed && kind === "request" ? "failed" : kind] <= MAX_ENTRIES,
    );
}
