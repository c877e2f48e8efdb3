// LLDP-MIB's local and remote systems (IEEE 802.1AB).
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { Variable } from "../base/source.js";
import { integer } from "../base/values.js";
import { hasSubtree } from "../device/ports/port-names.js";
import type { Advertisement } from "./advertisement.js";
import { portNumbersOf } from "./bridge.js";
import {
  type Neighbour,
  type NeighbourTable,
  octets,
  rowOf,
  type Surroundings,
} from "./neighbour-table.js";

const LLDP_OBJECTS = parseOid("1.0.8802.1.1.2.1");
const [LOCAL, REMOTE, EXTENSIONS] = [3, 4, 5];
const LOCAL_SYSTEM: Oid = [...LLDP_OBJECTS, LOCAL];
const LOC_PORT_ENTRY: Oid = [...LOCAL_SYSTEM, 7, 1];
const LOC_MAN_ADDR_ENTRY: Oid = [...LOCAL_SYSTEM, 8, 1];
const REM_ENTRY: Oid = [...LLDP_OBJECTS, REMOTE, 1, 1];
const REM_MAN_ADDR_ENTRY: Oid = [...LLDP_OBJECTS, REMOTE, 2, 1];

const CHASSIS_MAC_ADDRESS = integer(4);
const [PORT_INTERFACE_NAME, PORT_LOCAL] = [integer(5), integer(7)];
const [INTERFACE_UNKNOWN, INTERFACE_IF_INDEX] = [integer(1), integer(2)];
const ZERO_DOT_ZERO: Value = { tag: Tag.Oid, data: [0, 0] };

export const lldpTable: NeighbourTable = {
  root: LLDP_OBJECTS,
  build(surroundings) {
    const { source, isDefaultContext, linkedPorts } = surroundings;
    const isServed =
      linkedPorts.length > 0 && (isDefaultContext || hasSubtree(source, LLDP_OBJECTS));
    const hides = (oid: Oid): boolean => {
      const [group, , objects, side] = oid.slice(LLDP_OBJECTS.length);
      // Each extension module has its remote data at EXTENSION.1.3.
      if (group === EXTENSIONS) return objects === 1 && side === 3;
      return group === REMOTE || (group === LOCAL && isServed);
    };
    return { variables: isServed ? variablesOf(surroundings) : [], hides };
  },
};

function variablesOf(surroundings: Surroundings): Variable[] {
  const { own, ethernetPorts, linkedPorts, neighbours } = surroundings;
  const ports = [...new Set([...ethernetPorts, ...linkedPorts])];
  const numbers = portNumbersOf(surroundings, ports);
  const capabilities = octets([own.capabilities]);
  return [
    ...rowOf(LOCAL_SYSTEM, [0], {
      1: CHASSIS_MAC_ADDRESS,
      2: octets(own.chassisId),
      3: octets(own.name),
      4: octets(own.description),
      5: capabilities,
      6: capabilities,
    }),
    ...ports.flatMap((ifIndex) => {
      const [subtype, id, description] = portOf(own, ifIndex);
      return rowOf(LOC_PORT_ENTRY, [numbers.get(ifIndex)!], { 2: subtype, 3: id, 4: description });
    }),
    ...localAddressOf(own),
    ...neighbours.flatMap((each) => remoteRowsOf(each, numbers.get(each.ifIndex)!)),
  ];
}

function localAddressOf(own: Advertisement): Variable[] {
  const [subtype, id] = addressInterfaceOf(own);
  // The length counts the octet of the address family too.
  const cells = { 3: integer(own.address.length + 1), 4: subtype, 5: id, 6: ZERO_DOT_ZERO };
  return rowOf(LOC_MAN_ADDR_ENTRY, addressIndexOf(own), cells);
}

function remoteRowsOf({ remote, remoteIfIndex }: Neighbour, port: number): Variable[] {
  // The time mark 0 selects every row.
  const index = [0, port, 1];
  const [portSubtype, portId, portDescription] = portOf(remote, remoteIfIndex);
  const [subtype, id] = addressInterfaceOf(remote);
  const capabilities = octets([remote.capabilities]);
  return [
    ...rowOf(REM_ENTRY, index, {
      4: CHASSIS_MAC_ADDRESS,
      5: octets(remote.chassisId),
      6: portSubtype,
      7: portId,
      8: portDescription,
      9: octets(remote.name),
      10: octets(remote.description),
      11: capabilities,
      12: capabilities,
    }),
    ...rowOf(REM_MAN_ADDR_ENTRY, [...index, ...addressIndexOf(remote)], {
      3: subtype,
      4: id,
      5: ZERO_DOT_ZERO,
    }),
  ];
}

function portOf(device: Advertisement, ifIndex: number): [subtype: Value, id: Value, text: Value] {
  const name = device.portName(ifIndex);
  const description = octets(device.portDescription(ifIndex));
  return name
    ? [PORT_INTERFACE_NAME, octets(name), description]
    : [PORT_LOCAL, description, description];
}

/** The address family, and the address with its length. */
const addressIndexOf = ({ address }: Advertisement): Oid => [
  address.length === 4 ? 1 : 2,
  address.length,
  ...address,
];

const addressInterfaceOf = ({ addressIfIndex }: Advertisement): [subtype: Value, id: Value] =>
  addressIfIndex === undefined
    ? [INTERFACE_UNKNOWN, integer(0)]
    : [INTERFACE_IF_INDEX, integer(addressIfIndex)];
