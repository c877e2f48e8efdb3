// Where a source holds the recorded device's identity. It is searched once, for all its devices.
import { compareOids, formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, type Value } from "../../agent/ber/value.js";
import type { Names } from "../base/names.js";
import { mixAll } from "../base/random.js";
import type { SourceContent, Variable } from "../base/source.js";
import { variablesIn } from "../base/variables-in.js";
import { withoutOverlaps } from "../replacement/edits.js";
import { indexFieldsOf, isDistinctive } from "../replacement/index-fields.js";
import { SYS_NAME } from "../replacement/known-objects.js";
import { fromArcs, isAscii, type Octets, octetsOf } from "../replacement/octets.js";
import type { Match, Originals } from "../replacement/originals.js";
import {
  nameSubstitute,
  originalsOf,
  recordedNamesOf,
  type Substitute,
} from "./identity-originals.js";

/** No index starts before this arc. */
const FIRST_INDEX_ARC = 8;
/** Longer binary values are bitmaps or packets, where four octets may match by chance. */
const MAX_ADDRESS_VALUE_LENGTH = 32;

export interface Place extends Match<Substitute> {
  readonly lengthAt?: number | undefined;
}

/** A variable whose index differs from device to device. */
export interface MovedVariable {
  /** As recorded. */
  readonly oid: Oid;
  readonly places: readonly Place[];
}

/** A subtree that holds some moved variables, both as recorded and in every device. */
export interface MovedSubtree {
  readonly root: Oid;
  readonly variables: MovedVariable[];
}

export class IdentityPlaces {
  /** In OID order. None lies within another. */
  readonly subtrees: MovedSubtree[] = [];
  readonly #originals: Originals<Substitute>;
  readonly #recordedNames: ReadonlyMap<string, Octets>;
  /** Hashes of the OIDs whose values hold an original. A collision only costs a search. */
  readonly #valueHashes = new Set<number>();
  readonly #moved = new Set<string>();

  /** `main` is the device's main context, if `content` is another, such as a VLAN's. */
  constructor(
    content: SourceContent,
    main: SourceContent | undefined,
    private readonly names: Names,
  ) {
    this.#originals = originalsOf(main ? [main, content] : [content], names);
    this.#recordedNames = recordedNamesOf(content);
    const moved: MovedVariable[] = [];
    for (const variable of variablesIn(content, [])) {
      const { oid } = variable;
      if (this.#search(variable).length > 0) this.#valueHashes.add(mixAll(0, oid));
      const places = this.#inOid(oid);
      if (places.length > 0) moved.push({ oid, places });
    }
    const recordedName = content.find(SYS_NAME)?.value;
    if (!main && (!recordedName || isException(recordedName)))
      moved.push({ oid: SYS_NAME, places: [] });
    this.#groupBySubtree(moved);
  }

  isMoved(oid: Oid): boolean {
    return this.#moved.has(formatOid(oid));
  }

  /** The value is searched again, since it may come from a snapshot or from a manager. */
  inValue(variable: Variable): readonly Place[] | undefined {
    if (!canHoldIdentity(variable.value)) return undefined;
    return this.#valueHashes.has(mixAll(0, variable.oid)) ? this.#search(variable) : undefined;
  }

  #search({ oid, value }: Variable): Place[] {
    if (!canHoldIdentity(value)) return [];
    if (value.tag === Tag.Oid) return this.#inOid(value.data);
    const octets = octetsOf(value)!;
    if (oid.at(-1) === 0 && this.#recordedNames.get(formatOid(oid)) === octets)
      return [{ start: 0, end: octets.length, item: nameSubstitute }];
    const mayHoldIpv4 =
      octets.length === 4 || (octets.length <= MAX_ADDRESS_VALUE_LENGTH && !isAscii(octets));
    return withoutOverlaps([
      ...this.#originals.binary.findAll(octets, ({ start, end }) => mayHoldIpv4 || end - start > 4),
      ...(value.tag === Tag.OctetString ? this.#originals.inText(octets) : []),
    ]);
  }

  #inOid(oid: Oid): Place[] {
    const octets = fromArcs(oid);
    const binary = this.#originals.binary.findAll(
      octets,
      ({ start, end }) => end - start > 4 || this.#isIpv4At(oid, start),
      FIRST_INDEX_ARC,
    );
    const inText = /[ -~]{3}/.test(octets) ? this.#originals.inText(octets) : [];
    if (binary.length + inText.length === 0) return binary;
    return withoutOverlaps([...binary, ...inText]).map((match) => ({
      ...match,
      lengthAt: lengthArcOf(oid, match),
    }));
  }

  /** In `10.10.10.10.5`, the first arc may be an ifIndex. The MIB decides, if it is known. */
  #isIpv4At(oid: Oid, start: number): boolean {
    const object = this.names.translator.definitionAt(oid);
    const fields = object?.type && indexFieldsOf(oid, object);
    if (fields) return fields.some((field) => field.start === start && field.end === start + 4);
    const isCounted = oid[start - 1] === 4 && oid[start - 2] === 1;
    return (isCounted && start + 4 === oid.length) || isDistinctive(oid.slice(start, start + 4));
  }

  #groupBySubtree(moved: readonly MovedVariable[]): void {
    const rooted = moved.map((variable) => {
      const [first] = variable.places;
      return { variable, root: variable.oid.slice(0, first?.lengthAt ?? first?.start) };
    });
    for (const { root, variable } of rooted.sort((a, b) => compareOids(a.root, b.root))) {
      const last = this.subtrees.at(-1);
      if (last && startsWith(root, last.root)) last.variables.push(variable);
      else this.subtrees.push({ root, variables: [variable] });
      this.#moved.add(formatOid(variable.oid));
    }
  }
}

const canHoldIdentity = ({ tag }: Value): boolean =>
  tag === Tag.OctetString || tag === Tag.IpAddress || tag === Tag.Oid;

/** The arc that holds the length of the string around a match. An IMPLIED string has none. */
function lengthArcOf(oid: Oid, { start, end }: Place): number | undefined {
  const isPrintable = (arc = 0): boolean => arc >= 0x20 && arc < 0x7f;
  let textEnd = end;
  while (isPrintable(oid[textEnd])) textEnd++;
  for (let at = start - 1; at >= FIRST_INDEX_ARC; at--) {
    const countedEnd = at + 1 + oid[at]!;
    if (countedEnd >= end && countedEnd <= textEnd) return at;
    if (!isPrintable(oid[at])) break;
  }
  return undefined;
}
