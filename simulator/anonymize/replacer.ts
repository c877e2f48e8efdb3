// The second pass: decides what stays of each value and index, and replaces the rest.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { type Edit, editOctets, editOid, type Span } from "../replacement/edits.js";
import type { IndexField } from "../replacement/index-fields.js";
import { fromArcs, type Octets, octetsOf, toBytes, unpadded } from "../replacement/octets.js";
import { editOf } from "../replacement/originals.js";
import {
  addressInBinary,
  DATE_AND_TIME,
  isBitmap,
  isHarmlessBinary,
  isText,
} from "./binary-values.js";
import { isHarmless } from "./harmless-text.js";
import { isKept, isPersonal, type ObjectClass } from "./object-classes.js";
import type { Substitutes } from "./substitutes.js";
import { addressInValue, isVersion, numericAddress, type Survey, type Surveyed } from "./survey.js";

const SYS_OBJECT_ID = parseOid("1.3.6.1.2.1.1.2");
/** Such text is not listed, as the numbers of other types are not. */
const ONLY_NUMBERS = /^[\0\s\d,+-]*$/;
/** The enterprise number and the format of an engine ID (RFC 3411 section 5). */
const ENGINE_ID_START = /^\x80\0[^]{2}[\x01-\x05\x80]/;
/** A longer value may be a bitmap, in which 192.0.0.1 occurs by chance. */
const MAX_SHORT_LENGTH = 32;

export class Replacer {
  /** Each text that stays in whole or in part, as it is written, with the first OID that has it. */
  readonly keptText = new Map<Octets, Oid>();
  /** Most strings recur, by the class of their object and their content. */
  readonly #results = new Map<string, Octets>();
  #keptInVariable: Octets[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly substitutes: Substitutes,
    private readonly fieldsOfPointer: (oid: Oid) => readonly IndexField[],
  ) {}

  replace(variable: Surveyed): Varbind {
    const indexClass = variable.objectClass === "secret" ? "secret" : undefined;
    const oid = this.#oid(variable.oid, variable.fields ?? [], indexClass);
    const value = this.#value(variable);
    for (const text of this.#keptInVariable.splice(0))
      if (!this.keptText.has(text)) this.keptText.set(text, oid);
    return { oid, value };
  }

  #oid(oid: Oid, fields: readonly IndexField[], objectClass?: ObjectClass): Oid {
    const edits = fields.map((field): Edit => {
      const arcs = oid.slice(field.start, field.end);
      const octets = fromArcs(arcs);
      if (field.kind === "address")
        return { ...field, substitute: this.substitutes.address(octets) };
      const substitute = this.#string(octets, objectClass);
      const fits =
        substitute.length === octets.length ||
        field.lengthAt !== undefined ||
        field.end === oid.length;
      return { ...field, substitute: fits ? substitute : this.substitutes.text(octets) };
    });
    return editOid(oid, edits).map((arc) => this.#number(arc));
  }

  #value(variable: Surveyed): Value {
    const { oid, value, object, objectClass } = variable;
    if (value.tag === Tag.Oid) {
      if (startsWith(oid, SYS_OBJECT_ID)) return value;
      return { tag: value.tag, data: this.#oid(value.data, this.fieldsOfPointer(value.data)) };
    }
    if (value.tag === Tag.Integer || value.tag === Tag.Gauge32) {
      const isIdentifier = objectClass === "serial" && value.data > 9999;
      if (isIdentifier)
        return { ...value, data: Number(this.substitutes.text(String(value.data))) % 2 ** 31 };
      if (object && !/Id|Addr/.test(object.name)) return value;
      const data = this.#number(value.data >>> 0);
      return data === value.data >>> 0
        ? value
        : { ...value, data: value.tag === Tag.Integer ? data | 0 : data };
    }
    const octets = octetsOf(value);
    if (!octets || (objectClass === "bits" && !/[a-z]{4}/i.test(octets))) return value;
    const span = addressInValue(octets, variable);
    const replaced = span ? this.#binary(octets, span) : this.#string(octets, objectClass);
    return { tag: value.tag, data: toBytes(replaced) } as Value;
  }

  /** Some objects hold an IPv4 address as a number. */
  #number(number: number): number {
    const address = numericAddress(number);
    return address && this.survey.has(address)
      ? toBytes(this.substitutes.address(address)).readUInt32BE()
      : number;
  }

  #string(octets: Octets, objectClass: ObjectClass | undefined): Octets {
    const key = `${objectClass} ${octets}`;
    if (!this.#results.has(key)) this.#results.set(key, this.#newString(octets, objectClass));
    return this.#results.get(key)!;
  }

  #newString(octets: Octets, objectClass: ObjectClass | undefined): Octets {
    const text = unpadded(octets);
    if (isKept(objectClass)) return this.#keep(octets, objectClass);
    if (this.survey.has(octets)) return this.substitutes.address(octets);
    if (!isText(octets)) {
      const isOpaque = isPersonal(objectClass) && !ENGINE_ID_START.test(octets);
      return isOpaque
        ? this.substitutes.binary(octets)
        : this.#binary(octets, addressInBinary(octets));
    }
    if (text === "") return octets;
    if (objectClass === "secret" || this.survey.secrets.has(text))
      return this.substitutes.secret(text);
    const keptAs = this.survey.kept.get(text);
    if (keptAs === "interface" || (keptAs && !isPersonal(objectClass)))
      return this.#keep(octets, keptAs);
    const isPlaceholder = objectClass === "serial" && !/[1-9]/.test(text);
    const isOwners = isPersonal(objectClass) || this.survey.personal.has(text);
    if ((isPlaceholder || !isOwners) && isHarmless(text)) return this.#keep(octets);
    return this.#scramble(octets, objectClass === "path");
  }

  /** Keeps a text, apart from the addresses, names and serial numbers in it. */
  #keep(text: Octets, objectClass?: ObjectClass): Octets {
    const kept = editOctets(text, this.#editsIn(text, objectClass));
    if (!ONLY_NUMBERS.test(kept)) this.#keptInVariable.push(unpadded(kept));
    return kept;
  }

  #scramble(text: Octets, keepsCommonWords: boolean): Octets {
    const isKeptWord = (word: Octets): boolean => /^[a-z]$/i.test(word) || isHarmless(word);
    const replaced = editOctets(text, this.#editsIn(text), (rest) => {
      // The port after an address, or its prefix length.
      if (rest !== text && /^[:/%]\d{1,5}\0*$/.test(rest)) return rest;
      return this.substitutes.text(rest, keepsCommonWords ? isKeptWord : undefined);
    });
    if (keepsCommonWords) this.#keptInVariable.push(unpadded(replaced));
    return replaced;
  }

  #editsIn(text: Octets, objectClass?: ObjectClass): Edit[] {
    const matches = this.survey.originals.inText(text, (written) => {
      const isDoubtful = written.isAmbiguous || isVersion(text, written, objectClass);
      return !isDoubtful || this.survey.has(written.address) ? "address" : undefined;
    });
    return matches.map((match) =>
      editOf(
        match,
        match.address === undefined
          ? this.substitutes.text(text.slice(match.start, match.end))
          : this.substitutes.address(match.address),
      ),
    );
  }

  /** `whole` is the address that the value seems to be. Known ones in other places win. */
  #binary(octets: Octets, whole: Span | undefined): Octets {
    const engineStart = ENGINE_ID_START.exec(octets)?.[0] ?? "";
    if (DATE_AND_TIME.test(octets)) return octets;
    const known = this.survey.originals.binary.findAll(
      octets,
      ({ start, end }) => octets.length <= MAX_SHORT_LENGTH || !isBitmap(octets.slice(start, end)),
    );
    const spans =
      whole && (known.length === 0 || this.survey.has(octets.slice(whole.start, whole.end)))
        ? [whole]
        : known;
    const edits = spans.map((span) => ({
      ...span,
      substitute: this.substitutes.address(octets.slice(span.start, span.end)),
    }));
    return editOctets(octets, edits, (rest) => {
      const start = octets.startsWith(rest) && rest.startsWith(engineStart) ? engineStart : "";
      const end = rest.slice(start.length);
      return start + (isHarmlessBinary(end) ? end : this.substitutes.binary(end));
    });
  }
}
