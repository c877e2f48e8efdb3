import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { LabInfo, ApiDevice } from "../../base/schemas.js";
import { location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { count, counted } from "../base/format.js";
import { Pager, SearchBox, Toggle } from "../parts/controls.js";
import { FaultBadges, Health } from "../parts/fault-badges.js";
import { Await, Empty } from "../parts/states.js";
import { AddDevices } from "./add-devices.js";

interface Page {
  readonly devices: readonly ApiDevice[];
  readonly total: number;
  readonly next: number | null;
}

/** Fetches and draws one page only, however large the fleet is. */
export function DevicesView({ lab }: { lab: LabInfo }): VNode {
  const { search, faulty, after } = location.use().query;
  const page = useData<Page>("/devices", { search, faulty, after }, 1000);
  const [isAdding, setAdding] = useState(false);
  const nothing =
    lab.devices === 0 ? (
      <Empty title="This process has no devices" />
    ) : (
      <Empty title="No device matches">Search by number, name, address, source or fault.</Empty>
    );
  return (
    <>
      <div class="heading">
        <h1>Devices</h1>
        <p>{counted(lab.devices, "device")} in this process</p>
      </div>
      <section class="panel fill">
        <div class="toolbar">
          <SearchBox label="Search devices" />
          {lab.steerable && <Toggle name="faulty">Only with faults</Toggle>}
          {lab.sources && (
            <button class="last" aria-expanded={isAdding} onClick={() => setAdding(!isAdding)}>
              Add devices
            </button>
          )}
        </div>
        {isAdding && <AddDevices sources={lab.sources!} range={lab.range} />}
        <Await loaded={page}>
          {(found) =>
            found.devices.length === 0 ? nothing : <DeviceTable key={after} {...found} />
          }
        </Await>
      </section>
    </>
  );
}

const DeviceTable = ({ devices, total, next }: Page): VNode => (
  <>
    <div class="scroll">
      <table class="devices">
        <thead>
          <tr>
            <th class="number minor">No.</th>
            <th>Name</th>
            <th>Address</th>
            <th class="minor">Source</th>
            <th class="number minor">Requests/s</th>
            <th class="number minor">Requests</th>
            <th class="wide">Faults</th>
          </tr>
        </thead>
        <tbody>
          {devices.map(
            ({ number, name, addresses, source, requests, requestsPerSecond, faults }) => (
              <tr key={number}>
                <td class="number dim minor">{number}</td>
                <td>
                  <Health faults={faults} />
                  <a class="row-link" href={`#/devices/${number}`}>
                    {name || `Device ${number}`}
                  </a>
                </td>
                <td class="mono">{addresses.join(", ")}</td>
                <td class="dim minor">{source}</td>
                <td class={requestsPerSecond > 0 ? "number minor" : "number dim minor"}>
                  {count(requestsPerSecond)}
                </td>
                <td class="number dim minor">{count(requests)}</td>
                <td>
                  <FaultBadges faults={faults} />
                </td>
              </tr>
            ),
          )}
        </tbody>
      </table>
    </div>
    <Pager next={next}>
      {count(devices.length)} of {counted(total, "device")}
    </Pager>
  </>
);
