// OIDs as net-snmp spells them.
import { type Oid, parseArcs, parseOid } from "../../ber/oid.js";
import type { BaseType } from "../../tree/descriptor.js";
import { SYS_UP_TIME } from "../oids.js";
import { hexOctets } from "../values.js";

/** What a MIB says of the values that a walk shows. */
export interface WalkType {
  readonly base?: BaseType | undefined;
  readonly hint?: string | undefined;
  readonly units?: string | undefined;
  readonly labels?: readonly { readonly name: string; readonly value: number }[] | undefined;
}

/** The compiler's help, which is handed down: the engine knows no MIB syntax. */
export interface WalkMibs {
  hasModule(name: string): boolean;
  /** Whether a loaded module defines `name` or `MODULE::name`. */
  defines(name: string): boolean;
  /** The dotted OID of a name with its instance. */
  oidOf(text: string): string;
  typeAt(oid: Oid): WalkType | undefined;
}

export class UnknownName extends Error {}

/** The roots, and what nearly every walk names from modules that do not ship. */
const WELL_KNOWN = new Map(
  Object.entries({
    ccitt: "0",
    iso: "1",
    "joint-iso-ccitt": "2",
    netSnmpAgentOIDs: "1.3.6.1.4.1.8072.3.2",
    linux: "1.3.6.1.4.1.8072.3.2.10",
  }),
);

export function readWalkOid(text: string, mibs: WalkMibs | undefined): Oid {
  if (parseArcs(text)) return parseOid(text);
  // DISMAN-EVENT-MIB's name for sysUpTime.0, which net-snmp prefers.
  if (text.endsWith("sysUpTimeInstance")) return SYS_UP_TIME;
  const [, module, first = "", rest = ""] = /^(?:([\w-]+)::)?\.?([\w-]*)(.*)$/s.exec(text)!;
  const instance = numericIndex(rest);
  const known = WELL_KNOWN.get(first);
  if (known && /^[\d.]*$/.test(instance)) return parseOid(known + instance);
  // A name may have moved to another module, as from RFC1213-MIB to IF-MIB.
  const names = module === undefined ? [first] : [`${module}::${first}`, first];
  const name = names.find((each) => mibs?.defines(each));
  if (mibs && name !== undefined) return parseOid(mibs.oidOf(name + instance));
  const fault =
    module === undefined || mibs?.hasModule(module)
      ? `no module defines ${first}`
      : `the module ${module} is not on the MIB path`;
  throw new UnknownName(`${fault}; give its MIB, or walk again with -On`);
}

const ADDRESS = /\.(ipv[46]z?)\."([\da-f:.]+)(?:%(\d+))?"/g;
const QUOTED = /\.(["'])(.*?)\1(?=\.[\w"']|$)/gs;

/** Turns brackets into dots, and strings into arcs. Labels are left to the MIB. */
function numericIndex(index: string): string {
  const withDots = index
    .replace(/\\(["'])/g, "$1")
    .replace(/\[(?:[\w-]+: )?(.*?)\](?=\[|$)/gs, (whole, part: string) =>
      whole.startsWith("[STRING: ") ? `.\0${part}\0` : `.${part}`,
    );
  return withDots
    .replace(ADDRESS, (_, family: string, address: string, zone?: string) => {
      const octets = address.includes(":") ? [...hexOctets(address)] : address.split(".");
      const scope = zone ? [...hexOctets(Number(zone).toString(16).padStart(8, "0"))] : [];
      return `.${[family, octets.length + scope.length, ...octets, ...scope].join(".")}`;
    })
    .replace(QUOTED, (_, quote: string, content: string) => {
      const arcs = [...(quote === '"' ? [content.length] : []), ...Buffer.from(content, "latin1")];
      return arcs.map((arc) => `.${arc}`).join("");
    })
    .replace(/\0(.*?)\0/gs, (_, shown: string) => `"${shown.replace(/["\\]/g, "\\$&")}"`);
}
