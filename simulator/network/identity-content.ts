// A shared source, as one device of a named group serves it. A device stores none of its values.
import { compareOids, earlier, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { Events } from "../../agent/base/events.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Writer } from "../../agent/tree/subtree.js";
import type { Names } from "../base/names.js";
import { countUpTo } from "../base/oids.js";
import type { Source, SourceContent, Sources, ValueOf, Variable } from "../base/source.js";
import { Recording } from "../recording/recording.js";
import { type Edit, editOctets, editOid } from "../replacement/edits.js";
import { SYS_NAME } from "../replacement/known-objects.js";
import { octetsOf, toBytes } from "../replacement/octets.js";
import { editOf } from "../replacement/originals.js";
import {
  IdentityPlaces,
  type MovedSubtree,
  type MovedVariable,
  type Place,
} from "./identity-places.js";
import type { Identity } from "./identity.js";

const NO_HOST = { events: new Events(), store: undefined };
const NO_STATE = { seconds: 0, ownValue: () => undefined };
const NO_SOURCE = Recording.empty();

export interface IdentityModel {
  readonly sources: Sources;
  readonly names: Names;
}

/** Serves `content`, which is the source of a context, with the identity in place. */
export function withIdentity(
  content: SourceContent,
  context: string,
  model: IdentityModel,
  identity: Identity,
  engineId?: string,
): SourceContent {
  return new IdentityContent(content, sharedPlacesOf(model, context), identity, engineId);
}

/** The default context of a device that may run in another thread, without its overrides. */
export function contentOf(model: IdentityModel, identity: Identity): SourceContent {
  const context = model.sources.defaultName() ?? "";
  return withIdentity(opened(model, context), context, model, identity);
}

/** Whether a context is the default one or a part of it, such as a VLAN, and not another device. */
export function isPartOfDefault(model: IdentityModel, context: string): boolean {
  const stem = context.split("@")[0]!;
  const name = model.sources.hasNames && model.sources.find(stem) ? stem : context;
  if (name === (model.sources.defaultName() ?? name)) return true;
  return mainContextOf(model, name, opened(model, name)) !== undefined;
}

const sourceOf = ({ sources }: IdentityModel, context: string): Source =>
  sources.find(context) ?? NO_SOURCE;

/** A source as it is before any device has changed it. */
const opened = (model: IdentityModel, context: string): SourceContent =>
  sourceOf(model, context).open(NO_HOST, context, NO_STATE);

/** The places in one source. They are found at the first read, and again after a reload. */
class SharedPlaces {
  readonly #content: SourceContent;
  readonly #main: SourceContent | undefined;
  /** Weak, so that a file which leaves the cache is freed. */
  readonly #byVersion = new WeakMap<object, WeakMap<object, IdentityPlaces>>();

  constructor(
    private readonly model: IdentityModel,
    context: string,
  ) {
    this.#content = opened(model, context);
    this.#main = mainContextOf(model, context, this.#content);
  }

  get current(): IdentityPlaces {
    const version = this.#content.version ?? this;
    const mainVersion = this.#main?.version ?? this;
    let places = this.#byVersion.get(version)?.get(mainVersion);
    if (places) return places;
    places = new IdentityPlaces(this.#content, this.#main, this.model.names);
    this.#byVersion.set(version, new WeakMap([[mainVersion, places]]));
    return places;
  }
}

const sharedPlaces = new WeakMap<Sources, WeakMap<Source, SharedPlaces>>();

function sharedPlacesOf(model: IdentityModel, context: string): SharedPlaces {
  const source = sourceOf(model, context);
  if (!sharedPlaces.has(model.sources)) sharedPlaces.set(model.sources, new WeakMap());
  const bySource = sharedPlaces.get(model.sources)!;
  if (!bySource.has(source)) bySource.set(source, new SharedPlaces(model, context));
  return bySource.get(source)!;
}

/**
 * `public@10` is a VLAN of `public`. Any other context belongs to the default one, unless it has
 * another sysName: a folder may also hold unrelated devices.
 */
function mainContextOf(
  model: IdentityModel,
  context: string,
  content: SourceContent,
): SourceContent | undefined {
  const stem = context.split("@")[0]!;
  if (stem !== context && model.sources.find(stem)) return opened(model, stem);
  const defaultName = model.sources.defaultName() ?? context;
  if (defaultName === context) return undefined;
  const main = opened(model, defaultName);
  const [name, mainName] = [content, main].map((each) => {
    const variable = each.find(SYS_NAME);
    return variable && octetsOf(variable.value);
  });
  return name === undefined || name === mainName ? main : undefined;
}

interface Row {
  /** As the device serves it. */
  readonly oid: Oid;
  readonly moved: MovedVariable;
}

/** Only the last reader's rows are kept, which serves a walk and costs no memory for each device. */
const lastRows = new WeakMap<MovedSubtree, { reader: object; rows: readonly Row[] }>();

class IdentityContent implements SourceContent {
  declare readonly writer?: Writer;

  constructor(
    private readonly content: SourceContent,
    private readonly shared: SharedPlaces,
    private readonly identity: Identity,
    private readonly engineId: string | undefined,
  ) {
    if (content.writer) this.writer = content.writer;
  }

  get version(): object | undefined {
    return this.content.version;
  }

  restore(): void {
    this.content.restore?.();
  }

  find(oid: Oid): Variable | undefined {
    const places = this.shared.current;
    const subtree = places.subtrees[subtreeFrom(places, oid)];
    if (subtree && startsWith(oid, subtree.root)) {
      const rows = this.#rowsOf(subtree);
      const row = rows[countUpTo(oid, rows.length, (at) => rows[at]!.oid) - 1];
      if (row && compareOids(row.oid, oid) === 0) return this.#served(row, places);
      if (places.isMoved(oid)) return undefined;
    }
    return this.#withOwnValue(this.content.find(oid), places);
  }

  after(oid: Oid): Variable | undefined {
    const places = this.shared.current;
    const first = subtreeFrom(places, oid);
    const root = places.subtrees[first]?.root;
    let fixed = this.content.after(oid);
    if (root && (!fixed || compareOids(root, fixed.oid) <= 0)) {
      const moved = this.#movedAfter(oid, places, first);
      for (; fixed; fixed = this.content.after(fixed.oid)) {
        if (moved && compareOids(moved.oid, fixed.oid) <= 0) return moved;
        if (!places.isMoved(fixed.oid)) break;
      }
      if (!fixed) return moved;
    }
    return this.#withOwnValue(fixed, places);
  }

  /** It ends before the next subtree with moved rows. */
  run(after: Oid, count: number, end: Oid, valueOf?: ValueOf): readonly Varbind[] | undefined {
    const places = this.shared.current;
    const root = places.subtrees[subtreeFrom(places, after)]?.root;
    if (root && startsWith(after, root)) return undefined;
    return this.content.run?.(after, count, earlier(end, root)!, (variable) => {
      const own = this.#withOwnValue(variable, places)!;
      return valueOf ? valueOf(own) : own.value;
    });
  }

  #movedAfter(oid: Oid, places: IdentityPlaces, firstSubtree: number): Variable | undefined {
    for (let at = firstSubtree; at < places.subtrees.length; at++) {
      const rows = this.#rowsOf(places.subtrees[at]!);
      let next = countUpTo(oid, rows.length, (place) => rows[place]!.oid);
      for (; next < rows.length; next++) {
        const variable = this.#served(rows[next]!, places);
        if (variable) return variable;
      }
    }
    return undefined;
  }

  #rowsOf(subtree: MovedSubtree): readonly Row[] {
    const last = lastRows.get(subtree);
    if (last?.reader === this) return last.rows;
    const rows = subtree.variables
      .map((moved) => ({ oid: editOid(moved.oid, this.#editsOf(moved.places)), moved }))
      .sort((a, b) => compareOids(a.oid, b.oid));
    lastRows.set(subtree, { reader: this, rows });
    return rows;
  }

  #served({ oid, moved }: Row, places: IdentityPlaces): Variable | undefined {
    // A source that has no sysName gets one.
    if (moved.oid === SYS_NAME)
      return { oid, value: { tag: Tag.OctetString, data: toBytes(this.identity.name) } };
    const variable = this.#withOwnValue(this.content.find(moved.oid), places);
    return variable && { ...variable, oid };
  }

  #withOwnValue(variable: Variable | undefined, places: IdentityPlaces): Variable | undefined {
    const found = variable && places.inValue(variable);
    if (!found) return variable;
    const { value } = variable;
    const edits = this.#editsOf(found);
    const data =
      value.tag === Tag.Oid
        ? editOid(value.data, edits)
        : toBytes(editOctets(octetsOf(value)!, edits));
    return { ...variable, value: { tag: value.tag, data } as Value };
  }

  #editsOf(places: readonly Place[]): Edit[] {
    return places.flatMap((place) => {
      const substitute = place.item(this.identity, this.engineId);
      return substitute === undefined ? [] : editOf(place, substitute);
    });
  }
}

/** The position of the subtree that holds an OID, or else of the next one. */
function subtreeFrom({ subtrees }: IdentityPlaces, oid: Oid): number {
  const count = countUpTo(oid, subtrees.length, (at) => subtrees[at]!.root);
  return count > 0 && startsWith(oid, subtrees[count - 1]!.root) ? count - 1 : count;
}
