// What makes a device of a named group unique. It follows from the seed and the device's number.
import { isIPv4 } from "node:net";
import { ipToOctets } from "../../support/ip.js";
import { mix } from "../base/random.js";

/** A lab has fewer devices than this. */
const DEVICE_NUMBERS = 2 ** 20;
/** How many values `Identity.code` can have. */
const DEVICE_CODES = 2 ** 24;
/** How many MAC addresses one device can have. */
export const MAC_SLOTS = 2 ** 16;
/** How many management addresses one device can have. */
export const ADDRESS_SLOTS = 7;
/** The first octet of a locally administered unicast address, which no vendor's device has. */
const LOCAL_UNICAST = 0x02;
/** 127.128.0.0: a manager that follows a made-up address must not reach another machine. */
const MADE_UP_ADDRESSES = 0x7f800000;
const UNIQUE_LOCAL_PREFIX = "fd000000000000000000";
const ALPHABETS = ["0123456789", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz"];

export class Identity {
  constructor(
    /** The device's name in the lab, and its sysName: `core-1`. */
    readonly name: string,
    /** Its number in the whole lab. */
    readonly number: number,
    /** The lab's seed. */
    private readonly seed: number,
    /** The IP address that it listens on, if that is the device's alone. */
    private readonly host: string | undefined,
  ) {}

  /** Differs for every device of a lab, as multiplying by an odd number loses no bit. */
  get code(): number {
    const salt = mix(this.seed, 0) % DEVICE_CODES;
    return ((Math.imul(this.number, 0x9e3779) + salt) >>> 0) % DEVICE_CODES;
  }

  /** A MAC address. It is also the bridge address, unless the recorded ones differ. */
  get chassisId(): Buffer {
    return this.mac(0);
  }

  /** As text. It is a made-up loopback address if devices differ only by their ports. */
  get managementAddress(): string {
    return this.host ?? this.ipv4(0).join(".");
  }

  mac(slot: number): Buffer {
    const octets = Buffer.allocUnsafe(6);
    octets[0] = LOCAL_UNICAST;
    octets.writeUIntBE(this.code, 1, 3);
    octets.writeUInt16BE(slot, 4);
    return octets;
  }

  /** Slot 0 is the management address, unless that is an IPv6 address. */
  ipv4(slot: number): Buffer {
    if (slot === 0 && this.host && isIPv4(this.host)) return Buffer.from(ipToOctets(this.host)!);
    const octets = Buffer.allocUnsafe(4);
    octets.writeUInt32BE(MADE_UP_ADDRESSES + slot * DEVICE_NUMBERS + this.number);
    return octets;
  }

  /** Slot 0 is the management address, if that is an IPv6 address. The others are unique local. */
  ipv6(slot: number): Buffer {
    if (slot === 0 && this.host && !isIPv4(this.host)) return Buffer.from(ipToOctets(this.host)!);
    return Buffer.concat([Buffer.from(UNIQUE_LOCAL_PREFIX, "hex"), this.mac(slot)]);
  }

  /**
   * A serial number of the same form as the recorded one, whose start it keeps. Its last digits and
   * letters spell the device's code, and `slot` tells apart the parts of one device.
   */
  serial(recorded: string, slot: number): string {
    let rest = slot * DEVICE_CODES + this.code;
    let range = (slot + 1) * DEVICE_CODES;
    const characters = Array.from(recorded);
    for (let at = characters.length - 1; range > 1; at--) {
      const alphabet = ALPHABETS.find((each) => each.includes(characters[at] ?? "0"));
      if (!alphabet) continue;
      const character = alphabet[rest % alphabet.length]!;
      if (at >= 0) characters[at] = character;
      else characters.unshift(character);
      rest = Math.floor(rest / alphabet.length);
      range /= alphabet.length;
    }
    return characters.join("");
  }
}
