// The group `resources`: what serveHostResources serves, with the interfaces as devices too.
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import type { GivenRow } from "../../../agent/handlers/data/given.js";
import { hostResourcesMib, type HrDeviceEntry } from "../../generated/host-resources-mib.js";
import { hostResourcesTypes } from "../../generated/host-resources-types.js";
import { serveResources } from "../host-resources.js";
import type { Link } from "../kernel/link.js";
import { toCounter32, toOctets } from "../values.js";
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
  serveResources(host, rows(deviceRow));
}

function deviceRow({ index, name, status, traffic }: Link): GivenRow<HrDeviceEntry> {
  return {
    hrDeviceIndex: DEVICE_OFFSET + index,
    hrDeviceType: hostResourcesTypes.nodes.hrDeviceNetwork,
    hrDeviceDescr: toOctets(`network interface ${name}`, 64),
    hrDeviceID: "0.0",
    hrDeviceStatus: !status ? "unknown" : status.admin === "up" ? "running" : "down",
    hrDeviceErrors: traffic && toCounter32(traffic.inErrors + traffic.outErrors),
  };
}
