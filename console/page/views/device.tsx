import type { VNode } from "preact";
import type { LabInfo, ApiDevice } from "../../base/schemas.js";
import { ApiError, sendChange } from "../base/api.js";
import { hrefOf, location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { count } from "../base/format.js";
import { NavLink } from "../parts/controls.js";
import { FaultBadges, Health } from "../parts/fault-badges.js";
import { ActionButton } from "../parts/forms.js";
import type { Outcome } from "../parts/toasts.js";
import { Await, Empty } from "../parts/states.js";
import { ValuesView } from "../values/values.js";
import { FaultsView } from "./faults.js";
import { ChooseFile, type ContextPage, FilePicker } from "./files.js";
import { LogView } from "./log.js";
import { MissingView } from "./missing.js";

const TABS = {
  values: "Values",
  faults: "Faults and traps",
  log: "Requests",
  missing: "Missing OIDs",
};

async function remove({ number, name }: ApiDevice): Promise<Outcome> {
  const { change } = await sendChange("DELETE", `/devices/${number}`);
  window.location.hash = "/";
  return { text: `${name || `Device ${number}`} is removed`, change };
}

export function DeviceView({
  number,
  tab,
  lab,
}: {
  number: number;
  tab: string;
  lab: LabInfo;
}): VNode {
  const chosen = location.use().query.context;
  const loaded = useData<ApiDevice>(`/devices/${number}`, { context: chosen }, 1000);
  const files = useData<ContextPage>(`/devices/${number}/contexts`, { limit: 1 });
  const hasFiles = !!files.data?.contexts.length;
  const target = { device: number, context: chosen ?? files.data?.default };
  const tabs = Object.entries(TABS).filter(([name]) => lab.steerable || name !== "faults");
  const viewOf = (device: ApiDevice): VNode => {
    if (tab === "log") return <LogView device={device} />;
    if (tab === "missing") return <MissingView device={number} isEditable={lab.steerable} />;
    if (!files.data) return <Await loaded={files}>{() => <></>}</Await>;
    if (lab.steerable && hasFiles && target.context === undefined)
      return <ChooseFile {...target} />;
    if (tab === "faults" && lab.steerable)
      return <FaultsView key={target.context} target={target} faults={device.faults} />;
    return <ValuesView key={target.context} {...target} isEditable={lab.steerable} />;
  };
  if (loaded.error instanceof ApiError && loaded.error.status === 404) {
    return (
      <Empty title={`There is no device ${number} here`}>
        <a href="#/">Go to the devices</a>
      </Empty>
    );
  }
  return (
    <Await loaded={loaded}>
      {(device) => (
        <>
          <div class="heading">
            <h1>
              <Health faults={device.faults} />
              {device.name || `Device ${number}`}
              {target.context && <span class="dim"> · {target.context}</span>}
            </h1>
            {hasFiles && <FilePicker {...target} label={lab.steerable ? "File" : "Context"} />}
            <FaultBadges faults={device.faults} />
            <dl class="facts">
              <div>
                <dt>Device</dt>
                <dd>{number}</dd>
              </div>
              <div>
                <dt>Address</dt>
                <dd class="mono">{device.addresses.join(", ")}</dd>
              </div>
              <div>
                <dt>Source</dt>
                <dd>{device.source}</dd>
              </div>
              <div>
                <dt>Requests/s</dt>
                <dd>{count(device.requestsPerSecond)}</dd>
              </div>
            </dl>
            {lab.steerable && (
              <ActionButton class="small" action={() => remove(device)}>
                Remove device
              </ActionButton>
            )}
          </div>
          <nav class="tabs" aria-label="This device">
            {tabs.map(([name, title]) => (
              <NavLink
                key={name}
                href={hrefOf(`/devices/${number}/${name}`, { context: chosen })}
                isCurrent={name === tab}
              >
                {title}
              </NavLink>
            ))}
          </nav>
          {viewOf(device)}
        </>
      )}
    </Await>
  );
}
