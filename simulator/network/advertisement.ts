// What a device tells its neighbours about itself. It is read from the device's own variables.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { ipToOctets } from "../../support/ip.js";
import type { SourceContent } from "../base/source.js";
import { IF_DESCR, IF_NAME, IF_PHYS_ADDRESS } from "../device/ports/columns.js";
import { SYS_NAME } from "../replacement/known-objects.js";
import { ENT_PHYSICAL_MODEL_NAME, IP_AD_ENT_IF_INDEX } from "./identity-originals.js";
import { variablesIn } from "../base/variables-in.js";
import type { Identity } from "./identity.js";

const SYS_DESCR = parseOid("1.3.6.1.2.1.1.1.0");
const SYS_SERVICES = parseOid("1.3.6.1.2.1.1.7.0");
const LLDP_LOC_SYS_CAP_ENABLED = parseOid("1.0.8802.1.1.2.1.3.6.0");
const ADVERTISED = [
  IP_AD_ENT_IF_INDEX,
  SYS_DESCR,
  SYS_NAME,
  SYS_SERVICES,
  IF_DESCR,
  IF_NAME,
  IF_PHYS_ADDRESS,
];

/** The bits of LldpSystemCapabilitiesMap. */
export const Capability = { Bridge: 0x20, Router: 0x08, Station: 0x01 } as const;
/** The bits of sysServices. */
const [DATA_LINK, INTERNET] = [2, 4];
const MAX_TEXT_OCTETS = 255;

/** Whether a neighbour's tables depend on a variable, or on any in a subtree. */
export const isAdvertised = (oid: Oid): boolean =>
  ADVERTISED.some((each) => startsWith(oid, each) || startsWith(each, oid));

export class Advertisement {
  constructor(
    private readonly identity: Identity,
    private readonly variables: { peek(oid: Oid): Value | undefined },
    /** Its default context without the neighbour tables. */
    private readonly source: SourceContent,
  ) {}

  get chassisId(): Uint8Array {
    return this.identity.chassisId;
  }

  get name(): Uint8Array {
    return this.#text(SYS_NAME) ?? Buffer.from(this.identity.name);
  }

  get description(): Uint8Array {
    return this.#text(SYS_DESCR) ?? Buffer.alloc(0);
  }

  /** The first model name of ENTITY-MIB, or else the first line of sysDescr. */
  get platform(): Uint8Array {
    for (const { value } of variablesIn(this.source, ENT_PHYSICAL_MODEL_NAME)) {
      if (value.data instanceof Uint8Array && value.data.length > 0) return value.data;
    }
    const [line] = Buffer.from(this.description)
      .toString("latin1")
      .split(/[\r\n]/);
    return Buffer.from(line!, "latin1");
  }

  /** Four octets, or sixteen. */
  get address(): readonly number[] {
    return ipToOctets(this.identity.managementAddress)!;
  }

  /** The interface that has the management address, if the source says. */
  get addressIfIndex(): number | undefined {
    const data = this.variables.peek([...IP_AD_ENT_IF_INDEX, ...this.address])?.data;
    return typeof data === "number" ? data : undefined;
  }

  get capabilities(): number {
    const recorded = this.source.find(LLDP_LOC_SYS_CAP_ENABLED)?.value.data;
    if (recorded instanceof Uint8Array && recorded[0]) return recorded[0];
    const services = Number(this.variables.peek(SYS_SERVICES)?.data ?? DATA_LINK);
    const bridge = services & DATA_LINK ? Capability.Bridge : 0;
    return bridge | (services & INTERNET ? Capability.Router : 0) || Capability.Station;
  }

  /** ifName, else ifDescr. */
  portName(ifIndex: number): Uint8Array | undefined {
    return this.#text([...IF_NAME, ifIndex]) ?? this.#text([...IF_DESCR, ifIndex]);
  }

  portDescription(ifIndex: number): Uint8Array {
    const text = this.#text([...IF_DESCR, ifIndex]) ?? this.portName(ifIndex);
    return text ?? Buffer.from(String(ifIndex));
  }

  portMac(ifIndex: number): Uint8Array {
    const octets = this.#text([...IF_PHYS_ADDRESS, ifIndex]);
    return octets?.length === 6 && octets.some(Boolean) ? octets : this.chassisId;
  }

  #text(oid: Oid): Uint8Array | undefined {
    const data = this.variables.peek(oid)?.data;
    const isText = data instanceof Uint8Array && data.length > 0;
    return isText ? data.subarray(0, MAX_TEXT_OCTETS) : undefined;
  }
}
