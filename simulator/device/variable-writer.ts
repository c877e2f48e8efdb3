// SET requests in one context of one device.
import { formatOid, type Oid, parseOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, NO_SUCH_INSTANCE, sentTagOf, type Value } from "../../agent/ber/value.js";
import { ignore } from "../../agent/base/pending.js";
import type { KeptObjectHost } from "../../agent/handlers/data/kept-object.js";
import { Failure } from "../../agent/message/response.js";
import { SnmpError } from "../../agent/message/status.js";
import type { Request } from "../../agent/tree/request.js";
import type { Change, Write, Writer } from "../../agent/tree/subtree.js";
import type { Names } from "../base/names.js";
import type { Variable } from "../base/source.js";
import { fromBerHex, clamped, toBerHex } from "../base/values.js";
import type { RecordedNotification } from "../base/variation.js";
import type { Conditions } from "./conditions.js";
import { delayFor, failureFor } from "./variable-faults.js";
import type { Overlay } from "./overlay.js";
import { type Edit, RecordedRows } from "./recorded-rows.js";

/** Stored in place of a value to mean that the source's value is served. */
const USE_SOURCE = "";
const NO_OVERRIDE = "";

/** The device that some variables belong to. */
export interface Owner {
  readonly engine: KeptObjectHost;
  readonly conditions: Conditions;
  readonly model: { readonly isWritable: boolean; readonly names: Names };
  send(recorded: RecordedNotification): void;
}

export class VariableWriter implements Writer {
  /** The ID of the console's latest edit. It is stored with each write, to keep the two in order. */
  lastEdit = 0;
  /** Whether a manager has written to a source that stores its writes itself. */
  hasWrittenToSource = false;
  /** The overrides at the start, as BER in hex by OID. Set by `restore`, which runs once. */
  #overrides: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly overlay: Overlay,
    private readonly context: string,
    private readonly owner: Owner,
  ) {}

  /** Rows can be created and destroyed only with `writable`. */
  get #rows(): RecordedRows | undefined {
    const { isWritable, names } = this.owner.model;
    return isWritable ? new RecordedRows(this.overlay, names) : undefined;
  }

  get #section(): string {
    return `simulated@${this.context}`;
  }

  /**
   * Applies what managers wrote before a restart, on top of the source and the overrides. A write
   * is stored as `VALUE OVERRIDE EDIT`, with the override that it replaced, and is discarded if that has
   * changed since. A stored `VALUE` alone is always applied.
   */
  restore(): void {
    const { store } = this.owner.engine;
    if (!store || this.#overrides) return;
    const [section, own] = [this.#section, this.overlay.ownVariables()];
    this.#overrides = new Map(own.map(({ oid, value }) => [formatOid(oid), toBerHex(value)]));
    this.overlay.content.restore?.();
    for (const [key, stored] of store.section(section) ?? []) {
      const oid = parseOid(key);
      const override = this.#overrideAt(oid);
      const [encoded = USE_SOURCE, replaced = override] = (stored as string).split(" ");
      if (override === NO_OVERRIDE || override === replaced) this.#place(oid, encoded);
      else store.writeSoon({ section, key, update: () => undefined });
    }
  }

  /** Whether the stored write to a variable came after the console's edit with this ID. */
  wasWrittenAfter(oid: Oid, edit: number): boolean {
    const stored = this.owner.engine.store?.section(this.#section)?.get(formatOid(oid));
    return Number((stored as string | undefined)?.split(" ")[2]) >= edit;
  }

  #overrideAt(oid: Oid): string {
    const otherwise = this.overlay.isRemoved(oid) ? toBerHex(NO_SUCH_INSTANCE) : NO_OVERRIDE;
    return this.#overrides?.get(formatOid(oid)) ?? otherwise;
  }

  check(write: Write): void {
    const { oid, value } = write;
    const variable = this.overlay.find(oid) ?? { oid, value };
    const { writer } = this.overlay.content;
    // A module's own handlers would accept the write, but it would not be served.
    if (writer && this.overlay.isRemoved(oid)) throw new SnmpError("notWritable");
    if (writer) writer.check(write);
    else checkValue(value, this.#writableTag(oid));
    if (failureFor(variable, this.owner.conditions, this.context, value))
      throw new SnmpError("noCreation");
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    const { overlay } = this;
    const { writer } = overlay.content;
    if (writer) {
      const changes = await writer.prepare(writes, request);
      if (changes instanceof Failure) return changes;
      this.hasWrittenToSource = true;
      // An override would hide the written value, so it is removed.
      const hidden = writes.filter(({ oid }) => overlay.own(oid));
      const unhiding = hidden.map((write) => this.#change(write, USE_SOURCE));
      return [...changes, ...unhiding, ...writes.map((write) => this.#report(write))];
    }
    for (const { oid, value } of writes) {
      await delayFor(overlay.find(oid) ?? { oid, value }, this.owner.conditions, request, value);
    }
    const edits = this.#rows?.plan(writes) ?? writes;
    return edits instanceof Failure ? edits : edits.map((edit) => this.#edit(edit));
  }

  /** Reports a write that the source carries out itself, as the overlay reports its own. */
  #report({ oid, position }: Write): Change {
    const announce = this.overlay.watcher.prepareChange(oid);
    return { object: formatOid(oid), position, kept: { apply: ignore, revert: ignore, announce } };
  }

  #writableTag(oid: Oid): number | undefined {
    const variable = this.overlay.find(oid);
    const tag = variable?.variation?.writableTag;
    if (tag !== undefined) return tag;
    if (!variable || isException(variable.value)) return this.#rows?.tagFor(oid);
    return this.owner.model.isWritable && !variable.variation ? variable.value.tag : undefined;
  }

  #edit(edit: Edit): Change {
    const { oid, value, position } = edit;
    if (!value) {
      const isRecorded = this.overlay.content.find(oid) !== undefined;
      return this.#change(edit, isRecorded ? toBerHex(NO_SUCH_INSTANCE) : USE_SOURCE);
    }
    const variation = this.overlay.find(oid)?.variation;
    const isWriteOnly = this.owner.model.names.objectAt(oid)?.descriptor.access === "write-only";
    // Encoding also copies the value, so that it does not keep the whole datagram in memory.
    const change =
      isWriteOnly || variation?.discardsWrites
        ? { object: formatOid(oid), position, kept: { apply: ignore, revert: ignore } }
        : this.#change(edit, toBerHex(value));
    const recorded = variation?.notification?.(value);
    if (!recorded) return change;
    return { ...change, kept: { ...change.kept!, announce: () => this.owner.send(recorded) } };
  }

  #change({ oid, position }: Edit, encoded: string): Change {
    const { overlay } = this;
    const key = formatOid(oid);
    let before: Variable | undefined;
    return {
      object: key,
      position,
      kept: {
        stored: () => ({
          section: this.#section,
          key,
          update: () => `${encoded} ${this.#overrideAt(oid)} ${this.lastEdit}`,
        }),
        apply: () => {
          before = overlay.own(oid);
          this.#place(oid, encoded);
        },
        revert: () => overlay.place(oid, before),
      },
    };
  }

  #place(oid: Oid, encoded: string): void {
    const { overlay } = this;
    if (encoded === USE_SOURCE) return overlay.place(oid, undefined);
    const variation = overlay.find(oid)?.variation;
    const value = fromBerHex(encoded);
    overlay.place(oid, {
      oid,
      value,
      variation,
      since: this.owner.conditions.now,
      isWritten: true,
    });
  }
}

/** RFC 3416 section 4.2.5. A recording gives only the type, so ranges and sizes are not checked. */
function checkValue(value: Value, tag: number | undefined): void {
  if (tag === undefined) throw new SnmpError("notWritable");
  if (sentTagOf(value) !== tag) throw new SnmpError("wrongType");
  if (value.tag === Tag.Undecoded) throw new SnmpError("wrongEncoding");
  if (value.tag === Tag.IpAddress && value.data.length !== 4) throw new SnmpError("wrongLength");
  if (typeof value.data === "number" && clamped(tag, value.data).data !== value.data) {
    throw new SnmpError("wrongValue");
  }
}
