// The handlers are small and load together. Each group imports the descriptors that it needs.
import { ifMib } from "../../generated/if-mib.js";
import type { Group } from "../group-names.js";
import { serveIfMib } from "../interfaces.js";
import { serveAddresses } from "./addresses.js";
import { serveDiskIo } from "./disk-io.js";
import { serveDiskSpace } from "./disk-space.js";
import { serveEthernet } from "./ethernet.js";
import type { Host } from "../host.js";
import { serveIpStatistics } from "./ip-statistics.js";
import { serveLoad } from "./load.js";
import { serveMemory } from "./memory.js";
import { serveNeighbours } from "./neighbours.js";
import { serveProcesses } from "./processes.js";
import { serveIcmp, serveIp, serveTcp, serveUdp } from "./protocols.js";
import { serveResourcesAndDevices } from "./resources.js";
import { serveRoutes } from "./routes.js";
import { serveSensors } from "./sensors.js";
import { serveSockets } from "./sockets.js";

type Part = (host: Host, chosen: ReadonlySet<Group>) => unknown;

const PARTS: Readonly<Record<Group, readonly Part[]>> = {
  // If the program serves its own ifTable, it also sends its own linkUp and linkDown.
  interfaces: [(host) => host.isFree(ifMib, "ifTable") && serveIfMib(host)],
  resources: [serveResourcesAndDevices],
  memory: [serveMemory],
  load: [serveLoad],
  disks: [serveDiskSpace, serveDiskIo],
  ip: [serveIp, serveIcmp, serveIpStatistics, serveAddresses, serveNeighbours],
  routes: [serveRoutes],
  tcp: [serveTcp],
  udp: [serveUdp],
  ethernet: [serveEthernet],
  sensors: [serveSensors],
  processes: [(host, chosen) => serveProcesses(host, chosen.has("arguments"))],
  sockets: [serveSockets],
  arguments: [],
};

export async function serveGroups(host: Host, chosen: ReadonlySet<Group>): Promise<void> {
  for (const part of [...chosen].flatMap((group) => PARTS[group])) await part(host, chosen);
}
