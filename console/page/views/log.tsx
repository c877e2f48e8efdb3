// Requests and notifications as they happen, newest first.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiDevice, ApiLogEntry } from "../../base/schemas.js";
import { counted } from "../base/format.js";
import { location } from "../base/location.js";
import { useSearch } from "../base/use-search.js";
import { SearchBox, Toggle } from "../parts/controls.js";
import { Await, Empty } from "../parts/states.js";
import { LogRow, oidsOf, wordsOf } from "./log-row.js";
import { keyOf, useLog } from "./use-log.js";

/** Without a device, the log of all. */
export function LogView({ device }: { device?: ApiDevice }): VNode {
  const { failed } = location.use().query;
  const live = useLog({ device: device?.number, failed });
  const matches = useSearch();
  const [paused, pause] = useState<readonly ApiLogEntry[] | undefined>(undefined);
  const [clearedUpTo, clear] = useState(0);
  const shown = (paused ?? live.data ?? []).filter(
    (entry) => entry.id > clearedUpTo && (matches?.(wordsOf(entry), oidsOf(entry)) ?? true),
  );
  const nothing = (): VNode => {
    if (matches)
      return (
        <Empty title="No request matches">Search by name, OID, value, sender or status.</Empty>
      );
    if (failed) return <Empty title="No recent request has failed" />;
    const isUnused = clearedUpTo === 0 && !device?.requests;
    return (
      <Empty title={isUnused ? "Nobody has asked yet" : "No recent requests"}>
        Requests appear here as managers send them.
      </Empty>
    );
  };
  return (
    <section class="panel fill">
      <div class="toolbar">
        <SearchBox label="Search the log" />
        <Toggle name="failed">Only failures</Toggle>
        <span class="spacer" />
        <span class="dim">
          <span class={paused || live.error ? "dot" : "dot good"} />
          {paused ? "Paused" : live.error ? "Not connected" : "Live"}
        </span>
        <button onClick={() => pause(paused ? undefined : live.data)}>
          {paused ? "Resume" : "Pause"}
        </button>
        <button
          onClick={() => {
            clear(live.data?.[0]?.id ?? clearedUpTo);
            pause(undefined);
          }}
        >
          Clear
        </button>
      </div>
      {shown.length === 0 ? (
        <Await loaded={live}>{nothing}</Await>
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
              {shown.map((entry) => (
                <LogRow key={keyOf(entry)} entry={entry} showsDevice={device === undefined} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <footer class="pager">
        <span>{counted(shown.length, "line")}</span>
      </footer>
    </section>
  );
}
