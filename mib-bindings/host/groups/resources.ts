// What serveHostResources serves, and the interfaces among its devices.
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { fitted } from "../../../support/fitted.js";
import { hostResourcesMib, type HrDeviceEntry } from "../../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../../generated/host-resources-types.js";
import { serveResources } from "../host-resources.js";
import type { Link } from "../kernel/link.js";
import { toCounter32 } from "../numbers.js";
import type { Host } from "../host.js";

/** What snmpd adds to an interface's index. */
const DEVICE_OFFSET = 262144;

export function serveResourcesAndDevices(host: Host): void {
  const rows = <Row>(rowOf: (link: Link) => Row) =>
    host.links.handler(({ links }) =>
      links.filter(({ index }) => DEVICE_OFFSET + index <= MAX_INTEGER).map(rowOf),
    );
  if (host.isFree(hostResourcesMib, "hrDeviceTable")) {
    host.serve(hostResourcesMib, {
      hrNetworkTable: rows(({ index }) => ({
        hrDeviceIndex: DEVICE_OFFSET + index,
        hrNetworkIfIndex: index,
      })),
    });
  }
  host.adopt((agent) => serveResources(agent, rows(deviceRow)));
}

function deviceRow({ index, name, status, traffic }: Link): HrDeviceEntry {
  return {
    hrDeviceIndex: DEVICE_OFFSET + index,
    hrDeviceType: hostResourcesTypes.nodes.hrDeviceNetwork,
    hrDeviceDescr: fitted(`network interface ${name}`, 64),
    hrDeviceID: "0.0",
    hrDeviceStatus: !status ? "unknown" : status.admin === "up" ? "running" : "down",
    hrDeviceErrors: traffic && toCounter32(traffic.inErrors + traffic.outErrors),
  };
}
