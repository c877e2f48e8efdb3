// Gives definitions their numbers and names, and keeps the MIB file up to date with them.
import { InputError, messageOf } from "../../../support/errors.js";
import { Catalogue, MAX_HELP, type ModuleTexts } from "./catalogue.js";
import {
  type Attributes,
  type Definition,
  type Entry,
  formatSignature,
  isNotification,
  type Signature,
} from "./entry.js";
import { MibFile } from "./mib-file.js";
import { moduleNameOf, plainText } from "./names.js";
import { listOf, noChanges, withRevision } from "./revisions.js";

export interface RecorderOptions extends Partial<ModuleTexts> {
  readonly file: string;
  readonly oid: string;
  readonly readOnly: boolean;
}

type Report = (message: string, cause?: unknown) => void;

/** What others refer to comes first, and the declaration gets its names before a registry does. */
function rankOf({ type, event, attributes }: Definition): number {
  if (type === "alarms" || type === "table" || event !== undefined) return 0;
  return attributes.declared ? 1 : 2;
}

/** What a manager with the earlier MIB would now misread, or fail to write. */
function breakingChanges(before: Attributes, now: Attributes): string[] {
  const changes: string[] = [];
  if (before.units !== undefined && now.units !== undefined && before.units !== now.units)
    changes.push(`was in ${before.units}, and is now in ${now.units}`);
  if (!before.writable) return changes;
  if (!now.writable) return [...changes, "is no longer writable"];
  const { min = -Infinity, max = Infinity } = now;
  if (min > (before.min ?? -Infinity) || max < (before.max ?? Infinity))
    changes.push("now takes a narrower range");
  const removed = now.unused?.filter((label) => !before.unused?.includes(label)) ?? [];
  return removed.length > 0 ? [...changes, `no longer takes ${listOf(removed)}`] : changes;
}

export class Recorder {
  readonly #declaredTexts: Partial<ModuleTexts> = {};
  /** What the file does not have yet. */
  #changes = noChanges();
  #isFirst = true;

  private constructor(
    readonly catalogue: Catalogue,
    private readonly file: MibFile,
    private readonly options: RecorderOptions,
    private readonly report: Report,
  ) {
    for (const key of ["organization", "contact", "description"] as const) {
      const text = options[key];
      if (text === undefined) continue;
      Object.assign(this.#declaredTexts, { [key]: plainText(text).slice(0, MAX_HELP).trimEnd() });
    }
  }

  /** Rejects if the file exists and is not a valid record for this OID. */
  static async open(options: RecorderOptions, report: Report): Promise<Recorder> {
    const file = new MibFile(options.file, options.oid);
    const recorded = await file.readIfChanged();
    if (!recorded && options.readOnly) {
      throw new InputError(`there is no ${file.path}; run once without readOnly to write it`);
    }
    const catalogue = recorded ?? new Catalogue(moduleNameOf(file.path), options.oid);
    return new Recorder(catalogue, file, options, report);
  }

  /**
   * `isRemoved` says whether an entry that is not among the definitions is gone for good. A file
   * that cannot be written is reported, and the catalogue is brought up to date all the same.
   */
  async record(
    definitions: readonly Definition[],
    isRemoved: (entry: Entry) => boolean,
  ): Promise<void> {
    const { catalogue } = this;
    const keyed = new Map(definitions.toReversed().map((each) => [formatSignature(each), each]));
    const removed = catalogue.entries.filter(
      (entry) => !entry.isObsolete && !keyed.has(formatSignature(entry)) && isRemoved(entry),
    );
    const isOutdated = this.#isFirst && (catalogue.revisions.length === 0 || this.#lacksTexts());
    this.#isFirst = false;
    const hasChanges = [...keyed.values()].some((each) => catalogue.wouldChange(each));
    if (!isOutdated && removed.length === 0 && !hasChanges) return;

    const failure = await this.#catchUp().catch((cause: unknown) => ({ cause }));
    // In a fixed order, since the first of two similar names gets the plain one.
    const sorted = [...keyed.keys()].sort().map((key) => keyed.get(key)!);
    const names = this.#enter(sorted.sort((a, b) => rankOf(a) - rankOf(b)));
    this.#obsolete(removed, definitions);
    try {
      if (failure) throw failure.cause;
      await this.#write();
    } catch (cause) {
      names.push(...removed.map(({ name }) => name));
      const state = `out of date${names.length > 0 ? ` for ${listOf(new Set(names))}` : ""}`;
      this.report(`${this.file.path} is ${state}, and was not written: ${messageOf(cause)}`, cause);
    }
  }

  #lacksTexts(): boolean {
    const { texts } = this.catalogue;
    const keys = Object.keys(this.#declaredTexts) as (keyof ModuleTexts)[];
    return keys.some((key) => texts[key] !== this.#declaredTexts[key]);
  }

  /** Returns the names of the definitions that changed the catalogue. */
  #enter(definitions: readonly Definition[]): string[] {
    const { catalogue } = this;
    if (this.#lacksTexts()) this.#changes.Changed.add(`${catalogue.prefix}MIB`);
    catalogue.texts = { ...catalogue.texts, ...this.#declaredTexts };
    return definitions.flatMap((definition) => {
      const [known, isChange] = [catalogue.find(definition), catalogue.wouldChange(definition)];
      catalogue.enter(definition);
      if (!isChange) return [];
      const { stem, attributes } = catalogue.find(definition)!;
      this.#changes[known ? "Changed" : "Added"].add(stem);
      const breaking = known ? breakingChanges(known.attributes, attributes) : [];
      if (breaking.length > 0) this.report(`${stem} ${breaking.join("; it ")}, at the same OID`);
      return definition.name;
    });
  }

  #obsolete(removed: readonly Entry[], definitions: readonly Signature[]): void {
    const events = new Set(definitions.flatMap(({ type, name }) => (type === "event" ? name : [])));
    const missed: string[] = [];
    for (const entry of removed) {
      this.catalogue.update({ ...entry, isObsolete: true });
      this.#changes.Obsoleted.add(entry.stem);
      // No manager misses a notification that is never sent, unless it now has another OID.
      const isPolled = !isNotification(entry) && entry.event === undefined;
      const hasMoved = entry.type === "event" && events.has(entry.name);
      if (isPolled || hasMoved || entry.type === "heartbeat") missed.push(entry.stem);
    }
    if (missed.length === 0) return;
    const result = "Managers that use these get no more values";
    this.report(`${this.file.path}: now obsolete: ${listOf(missed.sort())}. ${result}`);
  }

  async #write(): Promise<void> {
    const { catalogue } = this;
    const earlier = catalogue.revisions;
    // Another replica may have recorded the same changes already.
    if (earlier.length > 0 && Object.values(this.#changes).every(({ size }) => size === 0)) return;
    if (this.options.readOnly) throw new Error("readOnly is set");
    catalogue.revisions = withRevision(earlier, this.#changes);
    try {
      await this.file.write(catalogue, this.#declaredTexts);
      this.#changes = noChanges();
    } catch (error) {
      catalogue.revisions = earlier;
      throw error;
    }
  }

  /** Takes in what another replica has recorded meanwhile, so that writing loses none of it. */
  async #catchUp(): Promise<undefined> {
    const { catalogue } = this;
    const recorded = await this.file.readIfChanged();
    if (!recorded) return;
    [catalogue.texts, catalogue.revisions] = [recorded.texts, recorded.revisions];
    for (const entry of recorded.entries) {
      const own = catalogue.find(entry);
      if (!own) {
        if (!catalogue.restore(entry)) catalogue.enter(entry);
      } else if (own.number === entry.number && own.stem === entry.stem) catalogue.update(entry);
    }
  }
}
