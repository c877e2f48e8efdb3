// An SNMP message as an annotated tree (RFC 1157, RFC 3412, RFC 3414, RFC 3416).
import type { Value } from "../../agent/ber/value.js";
import { withoutControls } from "../../support/one-line.js";
import type { NameLibrary } from "../render/definitions.js";
import { arcsOf } from "../model/oid.js";
import { formatHex, printableText } from "../render/octets.js";
import { Translator } from "../render/translator.js";
import { BrokenPacket, type Element, Elements, integerOf, oidOf } from "./elements.js";
import { ERRORS, GENERIC_TRAPS, PDUS, TAG, TYPES, VERSIONS } from "./names.js";

export interface Decoded {
  /** Each starts with its offset in the packet. */
  readonly lines: readonly string[];
  readonly error?: { readonly offset: number; readonly message: string };
}

const FLAGS = ["auth", "priv", "reportable"];
const USM = 3;

export function decodePacket(library: NameLibrary, packet: Uint8Array): Decoded {
  const decoder = new Decoder(library, packet);
  try {
    decoder.message();
    return { lines: decoder.lines };
  } catch (error) {
    if (!(error instanceof BrokenPacket)) throw error;
    return { lines: decoder.lines, error: { offset: error.offset, message: error.message } };
  }
}

const hex = (octets: Uint8Array) => formatHex(octets, "");

const hexOrEmpty = (octets: Uint8Array) => (octets.length > 0 ? `0x${hex(octets)}` : "empty");

const tagName = (tag: number) =>
  TYPES.get(tag) ?? PDUS.get(tag) ?? `the tag 0x${hex(Uint8Array.of(tag))}`;

function textOrHex(octets: Uint8Array): string {
  const text = printableText(octets);
  return text === undefined ? `0x${hex(octets)}` : JSON.stringify(text);
}

class Decoder {
  readonly lines: string[] = [];
  readonly #translator: Translator;
  #elements: Elements;
  #depth = 0;

  constructor(library: NameLibrary, packet: Uint8Array) {
    this.#translator = new Translator(library);
    this.#elements = new Elements(packet);
  }

  message(): void {
    this.#group("message", TAG.sequence, () => {
      const { offset } = this.#elements;
      const version = this.#integer("version", VERSIONS);
      if (!VERSIONS[version]) throw new BrokenPacket(offset, `SNMP has no version ${version}`);
      if (version === 3) this.#v3();
      else {
        this.#octets("community");
        this.#pdu();
      }
    });
    this.#expectEnd("the message");
  }

  #v3(): void {
    const [flags, model] = this.#group("header", TAG.sequence, () => {
      this.#integer("msgID");
      this.#integer("msgMaxSize");
      const [bits = 0] = this.#octets(
        "msgFlags",
        ([octet = 0]) => FLAGS.filter((_, bit) => octet & (1 << bit)).join(", ") || "none",
      );
      return [bits, this.#integer("msgSecurityModel", { [USM]: "USM" })];
    });
    if (model !== USM) this.#octets("msgSecurityParameters");
    else
      this.#group("msgSecurityParameters", TAG.octets, () =>
        this.#group("USM", TAG.sequence, () => this.#usm()),
      );
    if (flags & 2) {
      this.#octets("encryptedPDU", ({ length }) => `${length} octets`);
      return;
    }
    this.#group("scopedPDU", TAG.sequence, () => {
      this.#octets("contextEngineID", hexOrEmpty);
      this.#octets("contextName");
      this.#pdu();
    });
  }

  #usm(): void {
    this.#octets("engineID", hexOrEmpty);
    this.#integer("engineBoots");
    this.#integer("engineTime");
    this.#octets("userName");
    this.#octets("authParameters", hexOrEmpty);
    this.#octets("privParameters", hexOrEmpty);
  }

  #pdu(): void {
    const pdu = this.#elements.next("the PDU");
    const name = PDUS.get(pdu.tag);
    if (!name) throw new BrokenPacket(pdu.offset, `expected a PDU, but found ${tagName(pdu.tag)}`);
    this.#inside(pdu, name, () => {
      if (name === "Trap") this.#trapFields();
      else {
        this.#integer("request-id");
        this.#integer(
          name === "GetBulkRequest" ? "non-repeaters" : "error-status",
          name === "GetBulkRequest" ? [] : ERRORS,
        );
        this.#integer(name === "GetBulkRequest" ? "max-repetitions" : "error-index");
      }
      this.#group("variable-bindings", TAG.sequence, () => {
        while (!this.#elements.isDone) this.#group("varbind", TAG.sequence, () => this.#varbind());
      });
    });
  }

  #trapFields(): void {
    this.#oid("enterprise");
    this.#octets("agent-addr", (octets) => octets.join("."), TAG.ipAddress);
    this.#integer("generic-trap", GENERIC_TRAPS);
    this.#integer("specific-trap");
    this.#integer("time-stamp", [], TAG.timeTicks);
  }

  #varbind(): void {
    const oid = arcsOf(this.#oid("name"));
    const element = this.#leaf("value");
    const { tag, offset } = element;
    if (!TYPES.has(tag) || tag === TAG.sequence)
      throw new BrokenPacket(offset, `${tagName(tag)} is not an SNMP value`);
    const isEmpty = tag === TAG.null || tag >= TAG.exception;
    this.#line(offset, `value: ${tagName(tag)}${isEmpty ? "" : ` ${this.#value(oid, element)}`}`);
  }

  #value(oid: readonly number[], element: Element): string {
    const { tag, content } = element;
    if (tag === TAG.oid) return this.#named(oidOf(element, "the value"));
    const hasOctets = tag === TAG.octets || tag === TAG.opaque || tag === TAG.ipAddress;
    const whole = hasOctets ? undefined : integerOf(element, "the value");
    const number = Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
    const shown = this.#translator.showValue(oid, { tag, data: number ?? content } as Value);
    const isText = tag === TAG.octets && Buffer.from(String(shown.value)).equals(content);
    return withoutControls(isText ? JSON.stringify(shown.value) : shown.fullText);
  }

  #named(oid: string): string {
    const name = this.#translator.formatOid(arcsOf(oid), { qualified: true });
    return name === oid ? oid : `${name} (${oid})`;
  }

  #line(offset: number, text: string): void {
    this.lines.push(`${String(offset).padStart(5)}  ${"  ".repeat(this.#depth)}${text}`);
  }

  #next(name: string, tag: number | undefined): Element {
    const element = this.#elements.next(name);
    if (tag === undefined || element.tag === tag) return element;
    throw new BrokenPacket(
      element.offset,
      `${name} must be ${tagName(tag)}, but is ${tagName(element.tag)}`,
    );
  }

  #leaf(name: string, tag?: number): Element {
    const element = this.#next(name, tag);
    checkWhole(element, name);
    return element;
  }

  #integer(
    name: string,
    labels: Readonly<Record<number, string | undefined>> = [],
    tag: number = TAG.integer,
  ): number {
    const element = this.#leaf(name, tag);
    const value = integerOf(element, name);
    const label = labels[Number(value)];
    this.#line(element.offset, `${name}: ${label ? `${label}(${value})` : value}`);
    return Number(value);
  }

  #octets(name: string, show = textOrHex, tag: number = TAG.octets): Uint8Array {
    const { offset, content } = this.#leaf(name, tag);
    this.#line(offset, `${name}: ${show(content)}`);
    return content;
  }

  #oid(name: string): string {
    const element = this.#leaf(name, TAG.oid);
    const oid = oidOf(element, name);
    this.#line(element.offset, `${name}: ${this.#named(oid)}`);
    return oid;
  }

  #group<Result>(name: string, tag: number, read: () => Result): Result {
    return this.#inside(this.#next(name, tag), name, read);
  }

  /** A group that is cut short is still read, as far as it goes. */
  #inside<Result>(element: Element, name: string, read: () => Result): Result {
    const outer = this.#elements;
    this.#line(element.offset, `${name} (${element.content.length + element.missing} octets)`);
    this.#elements = new Elements(element.content, element.start);
    this.#depth++;
    const result = read();
    this.#expectEnd(name);
    checkWhole(element, name);
    this.#depth--;
    this.#elements = outer;
    return result;
  }

  #expectEnd(name: string): void {
    if (!this.#elements.isDone)
      throw new BrokenPacket(this.#elements.offset, `there are octets after the end of ${name}`);
  }
}

function checkWhole({ offset, content, missing }: Element, name: string): void {
  if (missing > 0)
    throw new BrokenPacket(
      offset,
      `${name} claims ${content.length + missing} octets, but only ${content.length} follow`,
    );
}
