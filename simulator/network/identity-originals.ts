// What identifies the device that was recorded, and what an identity puts in its place.
import { formatOid, type Oid, parseOid } from "../../agent/ber/oid.js";
import type { Names } from "../base/names.js";
import { SNMP_ENGINE_ID } from "../base/oids.js";
import type { SourceContent } from "../base/source.js";
import { variablesIn } from "../base/variables-in.js";
import { IF_PHYS_ADDRESS } from "../device/ports/columns.js";
import { addressesIn } from "../replacement/address-text.js";
import {
  ENTERPRISES,
  isFactoryName,
  isSerialName,
  labelledSerials,
  OWN_NAMES,
  SERIAL_NUMBERS,
  serialIn,
} from "../replacement/known-objects.js";
import {
  fromArcs,
  fromBytes,
  isAscii,
  isUnicastMac,
  type Octets,
  octetsOf,
  unpadded,
} from "../replacement/octets.js";
import { Originals } from "../replacement/originals.js";
import { ADDRESS_SLOTS, type Identity, MAC_SLOTS } from "./identity.js";

const SYS_DESCR = parseOid("1.3.6.1.2.1.1.1");
export const IP_AD_ENT_IF_INDEX = parseOid("1.3.6.1.2.1.4.20.1.2");
const IP_ADDRESS_IF_INDEX = parseOid("1.3.6.1.2.1.4.34.1.3");
const IP_ADDRESS_TYPE = parseOid("1.3.6.1.2.1.4.34.1.4");
const BRIDGE_ADDRESS = parseOid("1.3.6.1.2.1.17.1.1");
const FDB_STATUSES = ["1.3.6.1.2.1.17.4.3.1.3", "1.3.6.1.2.1.17.7.1.2.2.1.3"].map(parseOid);
export const ENT_PHYSICAL_MODEL_NAME = parseOid("1.3.6.1.2.1.47.1.1.1.1.13");
const LLDP_LOC_CHASSIS_ID = parseOid("1.0.8802.1.1.2.1.3.2");
const LLDP_LOC_MAN_ADDR_LEN = parseOid("1.0.8802.1.1.2.1.3.8.1.3");
const FDB_SELF = 4;
const BROADCAST = 3;
const MIN_ENGINE_ID_LENGTH = 5;

/** Makes one original's substitute. `engineId` is in hex. Undefined leaves the original. */
export type Substitute = (identity: Identity, engineId: string | undefined) => Octets | undefined;

export const nameSubstitute: Substitute = ({ name }) => name;
const engineIdSubstitute: Substitute = (_, engineId) =>
  engineId && fromBytes(Buffer.from(engineId, "hex"));

/**
 * `contents` are contexts of one device, the main one first. Its originals then have the same
 * substitutes in all of them.
 */
export function originalsOf(
  contents: readonly SourceContent[],
  names: Names,
): Originals<Substitute> {
  const originals = new Originals<Substitute>();
  const all = (find: (content: SourceContent) => Octets[]): Octets[] => [
    ...new Set(contents.flatMap(find)),
  ];
  addMacs(originals, all(macsOf));
  for (const version of ["ipv4", "ipv6"] as const) {
    const addresses = all((content) => managementAddressesOf(content, IS_HOST[version]));
    for (const [slot, address] of addresses.slice(0, ADDRESS_SLOTS).entries())
      originals.binary.add(address, (identity) => fromBytes(identity[version](slot)));
  }
  for (const engineId of all((content) => stringsIn(content, SNMP_ENGINE_ID.slice(0, -1)))) {
    if (engineId.length >= MIN_ENGINE_ID_LENGTH) originals.binary.add(engineId, engineIdSubstitute);
  }
  for (const [slot, serial] of all((content) => serialsOf(content, names)).entries())
    originals.addWord(serial, (identity) => identity.serial(serial, slot));
  for (const name of all(hostNamesOf)) originals.addWord(name, nameSubstitute);
  return originals;
}

/** The first is the chassis ID. The others keep their distance from it, so ports stay in order. */
function addMacs({ binary }: Originals<Substitute>, macs: readonly Octets[]): void {
  const lowBits = (mac: Octets): number => mac.charCodeAt(4) * 256 + mac.charCodeAt(5);
  const taken = new Set<number>();
  let spare = MAC_SLOTS - 1;
  for (const mac of macs.slice(0, MAC_SLOTS)) {
    let slot = (lowBits(mac) - lowBits(macs[0]!) + MAC_SLOTS) % MAC_SLOTS;
    while (taken.has(slot)) slot = spare--;
    taken.add(slot);
    const substitute = (identity: Identity): Octets => fromBytes(identity.mac(slot));
    binary.add(mac, substitute);
    binary.add(interfaceIdOf(mac), (identity) => interfaceIdOf(substitute(identity)));
  }
}

/** The low half of an IPv6 address that is made from a MAC address (RFC 4291 appendix A). */
const interfaceIdOf = (mac: Octets): Octets =>
  `${String.fromCharCode(mac.charCodeAt(0) ^ 2)}${mac.slice(1, 3)}\xff\xfe${mac.slice(3)}`;

function macsOf(content: SourceContent): Octets[] {
  const inValues = [LLDP_LOC_CHASSIS_ID, BRIDGE_ADDRESS, IF_PHYS_ADDRESS]
    .flatMap((root) => stringsIn(content, root))
    .map((value) => (value.length === 6 ? value : (addressesIn(value)[0]?.address ?? "")));
  const inIndexes = FDB_STATUSES.flatMap((root) => [...variablesIn(content, root)])
    .filter(({ value }) => value.data === FDB_SELF)
    .map(({ oid }) => fromArcs(oid.slice(-6)));
  return [...inValues, ...inIndexes].filter(isUnicastMac);
}

/** Those that LLDP advertises, or else the first. */
function managementAddressesOf(
  content: SourceContent,
  isWanted: (address: Oid) => boolean,
): Octets[] {
  const indexes = (root: Oid, skipped: number): Oid[] =>
    Array.from(variablesIn(content, root), ({ oid }) => oid.slice(root.length + skipped));
  const typed = indexes(IP_ADDRESS_IF_INDEX, 0)
    .filter((index) => content.find([...IP_ADDRESS_TYPE, ...index])?.value.data !== BROADCAST)
    .map((index) => index.slice(index.length % 4));
  const advertised = indexes(LLDP_LOC_MAN_ADDR_LEN, 2).filter(isWanted);
  const configured = [...indexes(IP_AD_ENT_IF_INDEX, 0), ...typed].filter(isWanted);
  return (advertised.length > 0 ? advertised : configured.slice(0, 1)).map(fromArcs);
}

/** Unicast addresses, without loopback and link-local ones. */
const IS_HOST = {
  ipv4: ([first = 0, second, ...rest]: Oid): boolean =>
    rest.length === 2 &&
    first > 0 &&
    first < 224 &&
    first !== 127 &&
    !(first === 169 && second === 254),
  ipv6: ([first = 0, ...rest]: Oid): boolean => rest.length === 15 && first >= 0x20 && first < 0xfe,
};

function serialsOf(content: SourceContent, names: Names): Octets[] {
  const values = SERIAL_NUMBERS.flatMap((root) => stringsIn(content, root));
  for (const { oid, value } of names.hasOwnModules ? variablesIn(content, ENTERPRISES) : []) {
    const text = octetsOf(value);
    if (text && isSerialName(names.objectAt(oid)?.name ?? "")) values.push(text);
  }
  // A chassis ID of the subtype `local` is a serial number in all but name.
  const ownNames = hostNamesOf(content);
  const chassisIds = stringsIn(content, LLDP_LOC_CHASSIS_ID).filter(
    (id) => id.length !== 6 && addressesIn(id).length === 0 && !ownNames.includes(id),
  );
  return [
    ...[...values, ...chassisIds].flatMap((value) => serialIn(value) ?? []),
    ...stringsIn(content, SYS_DESCR).flatMap(labelledSerials),
  ];
}

/** The names that can be recognised inside other text. A model's name cannot. */
function hostNamesOf(content: SourceContent): Octets[] {
  const models = new Set(stringsIn(content, ENT_PHYSICAL_MODEL_NAME).map(unpadded));
  return [...recordedNamesOf(content).values()]
    .map(unpadded)
    .filter((name) => isAscii(name) && addressesIn(name).every(({ isAmbiguous }) => isAmbiguous))
    .flatMap((name) => [name, name.split(".")[0]!])
    .filter((name) => /[a-z]/i.test(name) && name.length > 2)
    .filter((name) => !isFactoryName(name) && !models.has(name));
}

/** The values of the objects that hold the host name, by OID. */
export function recordedNamesOf(content: SourceContent): Map<string, Octets> {
  return new Map(
    OWN_NAMES.flatMap((oid) => {
      const variable = content.find(oid);
      const name = variable && octetsOf(variable.value);
      return name === undefined ? [] : [[formatOid(oid), name] as const];
    }),
  );
}

const stringsIn = (content: SourceContent, root: Oid): Octets[] =>
  [...variablesIn(content, root)].flatMap(({ value }) => octetsOf(value) ?? []);
