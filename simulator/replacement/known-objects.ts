// The objects that hold a device's names and serial numbers, for recordings that come without MIBs.
import { type Oid, parseOid } from "../../agent/ber/oid.js";
import type { Octets } from "./octets.js";

export const SYS_NAME = parseOid("1.3.6.1.2.1.1.5.0");
export const ENTERPRISES = parseOid("1.3.6.1.4.1");

/** OIDs beneath `enterprises`. */
export const vendorOids = (...oids: string[]): Oid[] =>
  oids.map((oid) => [...ENTERPRISES, ...oid.split(".").map(Number)]);

/** Scalars that hold the device's own host name. */
export const OWN_NAMES: readonly Oid[] = [
  SYS_NAME,
  parseOid("1.0.8802.1.1.2.1.3.3.0"), // lldpLocSysName
  ...vendorOids(
    "9.2.1.3.0", // Cisco's hostName
    "9.9.23.1.3.4.0", // cdpGlobalDeviceId
  ),
];

/** Scalars and columns that hold serial numbers of the device and its parts. */
export const SERIAL_NUMBERS: readonly Oid[] = [
  parseOid("1.3.6.1.2.1.43.5.1.1.17"), // prtGeneralSerialNumber
  parseOid("1.3.6.1.2.1.47.1.1.1.1.11"), // entPhysicalSerialNum
  parseOid("1.0.8802.1.1.2.1.5.4795.1.2.5"), // lldpXMedLocSerialNum
  ...vendorOids(
    ...["9.3.6.3", "9.5.1.2.19", "9.5.1.3.1.1.26"], // Cisco
    ...["11.2.36.1.1.2.9", "232.2.2.2.1"], // HP
    ...["318.1.1.1.1.2.3", "318.1.1.4.1.5", "318.1.1.12.1.6", "318.1.1.26.2.1.9"], // APC
    ...["318.1.1.26.2.1.13", "318.1.4.2.2.1.3", "318.1.4.2.4.1.2"],
    ...["534.1.1.6", "705.1.1.7"], // Eaton
    ...["674.10892.5.1.3.2", "674.10895.3000.1.2.100.8.1.4"], // Dell
    ...["789.1.1.3", "789.1.1.9", "789.1.6.2.1.26", "789.1.6.3.1.16", "789.1.21.1.2.1.9"], // NetApp
    "1916.1.1.1.16", // Extreme
    "1991.1.1.1.1.2", // Foundry
    "2011.5.25.31.1.1.3.1.4", // Huawei
    ...["2636.3.1.3", "2636.3.1.8.1.7"], // Juniper
    "3375.2.1.3.3.3", // F5
    "6574.1.5.2", // Synology
    "12356.100.1.1.1", // Fortinet
    "14823.2.2.1.2.1.29", // Aruba
    "14988.1.1.7.3", // MikroTik
    "21239.5.1.1.10", // Geist
    "25461.2.1.2.1.3", // Palo Alto
  ),
];

export const isSerialName = (objectName: string): boolean =>
  /Serial(?:Num|Nbr|No|$)|ServiceTag/.test(objectName);

/** The serial number in such an object's value. Placeholders such as `N/A` and `0000` have none. */
export function serialIn(value: Octets): Octets | undefined {
  const serial = /^ *(?:S\/N:? *)?([!-~][ -~]{3,62}[!-~])[ \0]*$/i.exec(value)?.[1];
  return serial !== undefined && /[1-9]|^(?!BUILTIN|UNKNOWN)[A-Z]{7,}$/.test(serial)
    ? serial
    : undefined;
}

/** The serial numbers that longer text labels as such, as in `SN: 5A1234`. */
export function labelledSerials(text: Octets): Octets[] {
  const labelled = /\b(?:S\/?N|Serial[ _-]?(?:Number|Num|No\.?)?)[ :=#]{1,3}([\da-z][\w-]{4,63})/gi;
  return Array.from(text.matchAll(labelled), (match) => match[1]!).filter((serial) =>
    /\d/.test(serial),
  );
}

/** Names that devices leave the factory with. They also occur in descriptions, as plain words. */
export const isFactoryName = (name: Octets): boolean =>
  /^(?:switch|router|firewall|localhost|linux|ubuntu|debian|unknown|default|none|system|cisco|huawei|h3c|hpe?|juniper|mikrotik|ups|pdu)$/i.test(
    name,
  );
