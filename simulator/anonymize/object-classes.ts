// What the text of an object is, as far as its OID or its name shows.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";
import { derivesFrom } from "../../codegen/model/base-types.js";
import type { Definition } from "../../codegen/render/definitions.js";
import { secretAround } from "../../manager/secrets.js";
import {
  isSerialName,
  OWN_NAMES,
  SERIAL_NUMBERS,
  vendorOids,
} from "../replacement/known-objects.js";

/**
 * - `secret`, `serial` and `private` are replaced, also where other text quotes them.
 * - `model`, `description` and `interface` are kept, apart from what they quote.
 * - `path` keeps its common words.
 * - `bits` is not text, and is kept.
 */
export type ObjectClass =
  "secret" | "serial" | "private" | "model" | "description" | "interface" | "path" | "bits";

const mib2 = (...oids: string[]): Oid[] => oids.map((oid) => parseOid(`1.3.6.1.2.1.${oid}`));
const lldp = (...oids: string[]): Oid[] => oids.map((oid) => parseOid(`1.0.8802.1.1.2.1.${oid}`));

/** For objects whose MIBs do not ship, and those whose names give no hint. */
const BY_OID: readonly (readonly [ObjectClass, readonly Oid[]])[] = [
  ["serial", SERIAL_NUMBERS],
  [
    "private",
    [
      ...OWN_NAMES,
      ...mib2("17.7.1.4.3.1.1", "25.1.4", "25.4.2.1.5"), // VLAN names, boot and process arguments
      ...lldp("4.1.1.9"), // lldpRemSysName
      ...vendorOids("9.2.1.4", "9.9.23.1.2.1.1.6", "9.9.46.1.2.1.1.2"), // Cisco's domains, neighbours
      ...vendorOids("77.1.2.25", "77.1.4.1"), // Windows users and domain
    ],
  ],
  [
    "model",
    [
      ...mib2("33.1.1.1", "33.1.1.2", "33.1.1.3", "33.1.1.4"), // UPS-MIB's upsIdent
      ...vendorOids(
        ...["9.3.6.2", "9.5.1.2.16", "9.5.1.3.1.1.17", "9.5.1.3.1.1.18", "9.5.1.3.1.1.19"], // Cisco
        ...["9.5.1.3.1.1.20", "9.9.23.1.2.1.1.8", "9.9.500.1.2.1.1.8"],
        ...["318.1.1.1.1.1.1", "318.1.1.1.1.2.1", "318.1.1.4.1.1", "318.1.1.4.1.2"], // APC
        ...["318.1.1.4.1.4", "318.1.1.12.1.2", "318.1.1.12.1.3", "318.1.1.12.1.5"],
        ...["318.1.1.26.2.1.8", "318.1.4.2.4.1.4"],
        ...["534.1.1.1", "534.1.1.2", "534.1.1.3", "705.1.1.1", "705.1.1.2", "705.1.1.4"], // Eaton
        ...["674.10892.5.1.3.12", "674.10895.3000.1.2.100.1", "674.10895.3000.1.2.100.4"], // Dell
        ...["789.1.1.2", "789.1.1.5", "789.1.1.6"], // NetApp
        ...["2636.3.1.2", "2636.3.1.8.1.10"], // Juniper
        ...["3375.2.1.3.5.2", "3375.2.1.4.1", "3375.2.1.4.2"], // F5
        ...["3808.1.1.3.1.3", "3808.1.1.3.1.5"], // CyberPower
        ...["6574.1.5.1", "6574.1.5.3"], // Synology
        "12356.101.4.1.1", // Fortinet
        ...["13742.6.3.2.1.1.2", "13742.6.3.2.1.1.3"], // Raritan
        "14823.2.2.1.1.1.2", // Aruba
        ...["14988.1.1.4.4", "14988.1.1.7.4", "14988.1.1.7.8"], // MikroTik
        ...["21239.5.1.1.1", "21239.5.1.1.2", "21239.5.1.1.8"], // Geist
        ...["25461.2.1.2.1.1", "25461.2.1.2.1.2"], // Palo Alto
        ...["39165.1.1", "39165.1.3", "39165.1.6"], // Hikvision
      ),
    ],
  ],
  [
    "description",
    [
      ...mib2("1.1", "1.9.1.3", "47.1.1.1.1.2", "47.1.1.1.1.7"), // sysDescr, sysORDescr, ENTITY-MIB
      ...lldp("3.4", "4.1.1.10"), // lldpLocSysDesc, lldpRemSysDesc
      ...vendorOids("9.3.6.5", "9.9.23.1.2.1.1.5"), // Cisco's romVersion, cdpCacheVersion
      ...vendorOids("2636.3.1.6.1.6", "2636.3.1.8.1.6", "2636.3.1.13.1.5", "2636.3.1.15.1.5"), // Juniper's parts
    ],
  ],
  ["interface", mib2("2.2.1.2", "31.1.1.1.1")], // ifDescr, ifName
  [
    "path",
    [
      ...mib2("25.2.3.1.3", "25.3.2.1.3", "25.3.8.1.2"), // storage, devices and mount points
      ...vendorOids("2021.9.1.2", "2021.9.1.3"), // dskPath, dskDevice
    ],
  ],
  ["bits", vendorOids("9.9.46.1.6.1.1", "9.9.68.1.2.1.1.2")], // Cisco's VLAN and port bitmaps
];

const SECRET_NAME = /Community|Pass(?:w|phrase)|Secret|(?:Key|Psk|Token)(?:Change|String)?$/i;
const PRIVATE_NAME =
  /Contact|Location|Alias|AssetI|Owner|User|Login|Host(?:Name)?$|Domain|mail|Ssid/i;
const MODEL_NAME =
  /(?:Model(?:Name|Number)?|Version|Rev|Revision|Firmware|Vendor|Manufacturer|MfgName|PartNumber|ProductName)$/;

export function classOf(oid: Oid, object: Definition | undefined): ObjectClass | undefined {
  const { name = "", type } = object ?? {};
  if (type?.base === "Bits" || derivesFrom(type, "PortList")) return "bits";
  if (secretAround(oid) || SECRET_NAME.test(name)) return "secret";
  const listed = BY_OID.find(([, roots]) => roots.some((root) => startsWith(oid, root)));
  if (listed) return listed[0];
  if (isSerialName(name) && !derivesFrom(type, "TestAndIncr")) return "serial";
  if (MODEL_NAME.test(name)) return "model";
  return PRIVATE_NAME.test(name) ? "private" : undefined;
}

export const isKept = (objectClass: ObjectClass | undefined): boolean =>
  objectClass === "model" || objectClass === "description" || objectClass === "interface";

export const isPersonal = (objectClass: ObjectClass | undefined): boolean =>
  objectClass === "secret" || objectClass === "serial" || objectClass === "private";
