// Requests and notifications as they happen, newest first.
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ApiLogEntry } from "../../base/schemas.js";
import { eventsOf } from "../base/api.js";
import { location, withQuery } from "../base/location.js";
import { count, counted } from "../base/format.js";
import { SearchBox, Toggle } from "../parts/controls.js";
import { Empty, Failure } from "../parts/states.js";
import { LogRow } from "./log-row.js";

const MAX_ROWS = 300;
const RETRY = 2000;

interface Log {
  readonly rows: readonly { readonly id: number; readonly entry: ApiLogEntry }[];
  readonly skipped: number;
  readonly error?: Error | undefined;
}

const NOTHING: Log = { rows: [], skipped: 0 };
let lastId = 0;

function useLog(path: string): [Log, clear: () => void] {
  const [log, setLog] = useState(NOTHING);
  useEffect(() => {
    const ending = new AbortController();
    const follow = async (): Promise<void> => {
      let isFirst = true;
      for await (const events of eventsOf(path, ending.signal)) {
        // Each stream starts with what went before it.
        if (isFirst) setLog(NOTHING);
        isFirst = false;
        const rows = events
          .filter(({ name }) => name !== "skipped")
          .map(({ data }) => ({ id: ++lastId, entry: data as ApiLogEntry }));
        const lost = events.reduce(
          (sum, { data }) => sum + ((data as { count?: number }).count ?? 0),
          0,
        );
        setLog((old) => ({
          // A busy thread's entries come later than a quiet one's.
          rows: [...rows.toReversed(), ...old.rows]
            .sort((a, b) => Date.parse(b.entry.time) - Date.parse(a.entry.time))
            .slice(0, MAX_ROWS),
          skipped: old.skipped + lost,
        }));
      }
    };
    const keepFollowing = async (): Promise<void> => {
      while (!ending.signal.aborted) {
        await follow().catch((error: unknown) => {
          if (!ending.signal.aborted) setLog((old) => ({ ...old, error: error as Error }));
        });
        await new Promise((resolve) => setTimeout(resolve, RETRY));
      }
    };
    void keepFollowing();
    return () => ending.abort();
  }, [path]);
  return [log, () => setLog(NOTHING)];
}

function mentions(entry: ApiLogEntry, sought: string): boolean {
  const { from, user, context, operation, status, reason, notification, asked, answer } = entry;
  const values = [...asked, ...answer].flatMap(({ name, oid, text }) => [name, oid, text]);
  return [from, user, context, operation, status, reason, notification?.name, ...values]
    .join("\n")
    .toLowerCase()
    .includes(sought);
}

export function LogView({ device }: { device?: number }): VNode {
  const { search = "", failed } = location.use().query;
  const [live, clear] = useLog(withQuery("/events", { device, failed, replay: true }));
  const [held, hold] = useState<Log | undefined>(undefined);
  const { rows, skipped } = held ?? live;
  const sought = search.trim().toLowerCase();
  const shown = sought ? rows.filter(({ entry }) => mentions(entry, sought)) : rows;
  const nothing = live.error ? (
    <Failure error={live.error} />
  ) : sought ? (
    <Empty title="No request matches">Search by name, OID, value, sender or status.</Empty>
  ) : failed ? (
    <Empty title="No request has failed" />
  ) : (
    <Empty title="Nobody has asked yet">Requests appear here as managers send them.</Empty>
  );
  return (
    <section class="panel fill">
      <div class="toolbar">
        <SearchBox label="Search the log" />
        <Toggle name="failed">Only failures</Toggle>
        <span class="spacer" />
        <span class="dim">
          <span class={held || live.error ? "dot" : "dot good"} />
          {held ? "Paused" : live.error ? "Not connected" : "Live"}
        </span>
        <button onClick={() => hold(held ? undefined : live)}>{held ? "Resume" : "Pause"}</button>
        <button
          onClick={() => {
            clear();
            hold(undefined);
          }}
        >
          Clear
        </button>
      </div>
      {shown.length === 0 ? (
        nothing
      ) : (
        <div class="scroll">
          <table class="log">
            <thead>
              <tr>
                <th class="time">Time</th>
                {device === undefined && <th class="device number">Device</th>}
                <th class="from">From</th>
                <th class="operation">Request</th>
                <th class="asked">Asked for</th>
                <th>Answer</th>
              </tr>
            </thead>
            <tbody>
              {shown.map(({ id, entry }) => (
                <LogRow key={id} entry={entry} showsDevice={device === undefined} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <footer class="pager">
        <span>
          {rows.length === MAX_ROWS ? `The latest ${MAX_ROWS}` : counted(shown.length, "line")}
          {skipped > 0 && `; ${count(skipped)} came too fast to be shown`}
        </span>
      </footer>
    </section>
  );
}
