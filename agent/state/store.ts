// What survives a restart: JSON values by section and key, changed in all-or-nothing batches.
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError, messageOf } from "../../support/errors.js";
import { ignore } from "../base/pending.js";
import type { JournalRecord } from "./journal-format.js";
import { Journal, syncFolder } from "./journal.js";
import { lockFolder, type Unlock } from "./lock.js";

/** Computes the new value from the stored one, when the write is due. Undefined means none. */
export type Update = (stored: unknown) => unknown;

export interface StoredChange {
  readonly section: string;
  readonly key: string;
  readonly update: Update;
}

const STATE_FILE = "state.journal";
/** The file is rewritten once this many records are outdated, and more than are current. */
const MIN_OUTDATED = 1000;
const RECORDS_PER_LINE = 500;
/** How often a disk that failed is tried again, in milliseconds. */
const RETRY_INTERVAL = 500;

/** Records by section and key. */
type Records = Map<string, JournalRecord>;

export class Store {
  readonly #sections = new Map<string, Map<string, unknown>>();
  #current = 0;
  #outdated = 0;
  #queue: Promise<void> = Promise.resolve();
  #queued = 0;
  #soon: StoredChange[] = [];
  /** The program's changes that are not on disk yet. They cannot be refused, so are retried. */
  readonly #unwritten: Records = new Map();
  /** Set while the disk fails. */
  #retrying: NodeJS.Timeout | undefined;

  /** `onError` is called for failed writes that nobody awaits. */
  static async open(folder: string, onError: (error: Error) => void): Promise<Store> {
    let unlock: Unlock | undefined;
    try {
      const made = await mkdir(folder, { recursive: true, mode: 0o700 });
      if (made !== undefined) await syncFolder(dirname(made)).catch(ignore);
      unlock = await lockFolder(folder);
      const store = new Store(new Journal(join(folder, STATE_FILE)), unlock, onError);
      await store.journal.open((record) => store.#apply(record));
      return store;
    } catch (cause) {
      await unlock?.();
      if (cause instanceof InputError) throw cause;
      throw new InputError(`cannot use the state folder ${folder}: ${messageOf(cause)}`, { cause });
    }
  }

  private constructor(
    private readonly journal: Journal,
    private readonly unlock: Unlock,
    private readonly onError: (error: Error) => void,
  ) {}

  /** Whether writes are on their way. */
  get isBusy(): boolean {
    return this.#queued > 0;
  }

  section(name: string): ReadonlyMap<string, unknown> | undefined {
    return this.#sections.get(name);
  }

  sectionNames(): string[] {
    return [...this.#sections.keys()];
  }

  /** Resolves once the changes are on disk, to the changes that would take them back. */
  write(changes: readonly StoredChange[]): Promise<StoredChange[]> {
    this.#soon = []; // What comes after this write must not join a batch ahead of it.
    return this.#enqueue(async () => {
      const records = this.#recordsOf(changes);
      if (records.size === 0) return [];
      await this.#append(new Map([...this.#unwritten, ...records]));
      const opposite = [...records.values()].map(([section, key]) => {
        const stored = this.#get(section, key);
        return { section, key, update: () => stored };
      });
      for (const record of records.values()) this.#apply(record);
      this.#compactIfDue();
      return opposite;
    });
  }

  /** Changes that come close together share one write, which is tried until it succeeds. */
  writeSoon(change: StoredChange): void {
    if (this.#soon.push(change) > 1) return;
    const batch = this.#soon;
    const written = this.#enqueue(async () => {
      if (this.#soon === batch) this.#soon = [];
      for (const [id, record] of this.#recordsOf(batch)) {
        this.#apply(record);
        this.#unwritten.set(id, record);
      }
      if (!this.#retrying) await this.#flushOrRetry();
    });
    written.catch(this.onError);
  }

  /** Rejects if changes could not be written. It is closed even so. */
  async close(): Promise<void> {
    try {
      do {
        clearInterval(this.#retrying);
        await this.#queue;
      } while (this.isBusy);
      await this.#enqueue(() => this.#append(this.#unwritten));
    } catch (cause) {
      const lost = `${this.#unwritten.size} of the program's changes ${this.#unwritten.size > 1 ? "are" : "is"} lost`;
      throw new InputError(`${lost}: ${messageOf(cause)}`, { cause });
    } finally {
      clearInterval(this.#retrying);
      await this.#queue;
      await this.journal.close().finally(this.unlock);
    }
  }

  #enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#queued++;
    const result = this.#queue.then(work).finally(() => this.#queued--);
    this.#queue = result.then(ignore, ignore);
    return result;
  }

  /** The records that result from the changes, without those that change nothing. */
  #recordsOf(changes: readonly StoredChange[]): Records {
    const latest: Records = new Map();
    for (const { section, key, update } of changes) {
      const id = JSON.stringify([section, key]);
      const stored = latest.has(id) ? (latest.get(id)![2] ?? undefined) : this.#get(section, key);
      latest.set(id, [section, key, update(stored) ?? null]);
    }
    for (const [id, [section, key, value]] of latest) {
      // A manager's write must wait for the disk even if it equals an unwritten value.
      const isOnDisk = !this.#unwritten.has(id);
      if (isOnDisk && isDeepStrictEqual(value, this.#get(section, key) ?? null)) latest.delete(id);
    }
    return latest;
  }

  /** `records` must include all unwritten records. */
  async #append(records: Records): Promise<void> {
    if (records.size === 0) return;
    try {
      await this.journal.append([...records.values()]);
    } catch (cause) {
      throw new InputError(`cannot write ${this.journal.path}: ${messageOf(cause)}`, { cause });
    }
    this.#unwritten.clear();
    clearInterval(this.#retrying);
    this.#retrying = undefined;
  }

  async #flushOrRetry(): Promise<void> {
    try {
      await this.#append(this.#unwritten);
      this.#compactIfDue();
    } catch (cause) {
      if (this.#retrying) return;
      const retry = (): void => void this.#enqueue(() => this.#flushOrRetry());
      this.#retrying = setInterval(retry, RETRY_INTERVAL).unref();
      const message = `${messageOf(cause)}. The program's changes are kept until it can be written`;
      this.onError(new InputError(message, { cause }));
    }
  }

  #get(section: string, key: string): unknown {
    return this.#sections.get(section)?.get(key);
  }

  #apply([name, key, value]: JournalRecord): void {
    const section = this.#sections.get(name) ?? new Map<string, unknown>();
    const sizeBefore = section.size;
    if (value === null) section.delete(key);
    else section.set(key, value);
    if (section.size > 0) this.#sections.set(name, section);
    else this.#sections.delete(name);
    const growth = section.size - sizeBefore;
    this.#current += growth;
    this.#outdated += 1 - growth;
  }

  /** A rewrite follows as many writes as it has records, so the amortized cost is constant. */
  #compactIfDue(): void {
    if (this.#outdated < Math.max(MIN_OUTDATED, this.#current)) return;
    this.#outdated = 0;
    this.#enqueue(() => this.journal.rewrite(this.#batches())).catch((cause: unknown) => {
      this.onError(
        new Error(`cannot compact ${this.journal.path}: ${messageOf(cause)}`, { cause }),
      );
    });
  }

  *#batches(): Iterable<JournalRecord[]> {
    let batch: JournalRecord[] = [];
    for (const [name, section] of this.#sections) {
      for (const [key, value] of section) {
        if (batch.push([name, key, value]) < RECORDS_PER_LINE) continue;
        yield batch;
        batch = [];
      }
    }
    if (batch.length > 0) yield batch;
  }
}
