// What survives a restart: JSON values by section and key, changed in all-or-nothing batches.
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError, messageOf } from "../../support/errors.js";
import { ignore } from "../base/pending.js";
import type { JournalRecord } from "./journal-format.js";
import { Journal, syncFolder } from "./journal.js";
import { lockFolder, type Unlock } from "./lock.js";

/** From the stored value to the next, where undefined is none. It runs when its write has its turn. */
export type Update = (stored: unknown) => unknown;

export interface StoredChange {
  readonly section: string;
  readonly key: string;
  readonly update: Update;
}

const STATE_FILE = "state.journal";
/** The file is rewritten once this many records are outdated, and more than are current. */
const LEAST_OUTDATED = 1000;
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
  /** The program's changes cannot be refused, so they stand here until the disk takes them. */
  readonly #owed: Records = new Map();
  /** Set while the disk fails. */
  #retrying: NodeJS.Timeout | undefined;

  /** `onFault` hears of failed writes that nobody waits for. */
  static async open(folder: string, onFault: (error: Error) => void): Promise<Store> {
    let unlock: Unlock | undefined;
    try {
      const made = await mkdir(folder, { recursive: true, mode: 0o700 });
      if (made !== undefined) await syncFolder(dirname(made)).catch(ignore);
      unlock = await lockFolder(folder);
      const store = new Store(new Journal(join(folder, STATE_FILE)), unlock, onFault);
      await store.journal.open((record) => store.#take(record));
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
    private readonly onFault: (error: Error) => void,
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
    return this.#inTurn(async () => {
      const records = this.#recordsOf(changes);
      if (records.size === 0) return [];
      await this.#append(new Map([...this.#owed, ...records]));
      const opposite = [...records.values()].map(([section, key]) => {
        const stored = this.#get(section, key);
        return { section, key, update: () => stored };
      });
      for (const record of records.values()) this.#take(record);
      this.#compactIfDue();
      return opposite;
    });
  }

  /** Changes that come close together share one write, which is tried until it succeeds. */
  writeSoon(change: StoredChange): void {
    if (this.#soon.push(change) > 1) return;
    const batch = this.#soon;
    const written = this.#inTurn(async () => {
      if (this.#soon === batch) this.#soon = [];
      for (const [id, record] of this.#recordsOf(batch)) {
        this.#take(record);
        this.#owed.set(id, record);
      }
      if (!this.#retrying) await this.#settleOrRetry();
    });
    written.catch(this.onFault);
  }

  /** Rejects if changes could not be written. It is closed even so. */
  async close(): Promise<void> {
    try {
      do {
        clearInterval(this.#retrying);
        await this.#queue;
      } while (this.isBusy);
      await this.#inTurn(() => this.#append(this.#owed));
    } catch (cause) {
      const lost = `${this.#owed.size} of the program's changes ${this.#owed.size > 1 ? "are" : "is"} lost`;
      throw new InputError(`${lost}: ${messageOf(cause)}`, { cause });
    } finally {
      clearInterval(this.#retrying);
      await this.#queue;
      await this.journal.close().finally(this.unlock);
    }
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#queued++;
    const result = this.#queue.then(work).finally(() => this.#queued--);
    this.#queue = result.then(ignore, ignore);
    return result;
  }

  /** What the changes come to, without those that leave a value as it is. */
  #recordsOf(changes: readonly StoredChange[]): Records {
    const latest: Records = new Map();
    for (const { section, key, update } of changes) {
      const id = JSON.stringify([section, key]);
      const stored = latest.has(id) ? (latest.get(id)![2] ?? undefined) : this.#get(section, key);
      latest.set(id, [section, key, update(stored) ?? null]);
    }
    for (const [id, [section, key, value]] of latest) {
      // A manager who writes what is still owed must wait for the disk all the same.
      const isOnDisk = !this.#owed.has(id);
      if (isOnDisk && isDeepStrictEqual(value, this.#get(section, key) ?? null)) latest.delete(id);
    }
    return latest;
  }

  /** `records` include all that is owed. */
  async #append(records: Records): Promise<void> {
    if (records.size === 0) return;
    try {
      await this.journal.append([...records.values()]);
    } catch (cause) {
      throw new InputError(`cannot write ${this.journal.path}: ${messageOf(cause)}`, { cause });
    }
    this.#owed.clear();
    clearInterval(this.#retrying);
    this.#retrying = undefined;
  }

  async #settleOrRetry(): Promise<void> {
    try {
      await this.#append(this.#owed);
      this.#compactIfDue();
    } catch (cause) {
      if (this.#retrying) return;
      const retry = (): void => void this.#inTurn(() => this.#settleOrRetry());
      this.#retrying = setInterval(retry, RETRY_INTERVAL).unref();
      const message = `${messageOf(cause)}. The program's changes are kept until it can be written`;
      this.onFault(new InputError(message, { cause }));
    }
  }

  #get(section: string, key: string): unknown {
    return this.#sections.get(section)?.get(key);
  }

  #take([name, key, value]: JournalRecord): void {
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

  /** A rewrite comes only after as many writes as it has records, so a write's share is constant. */
  #compactIfDue(): void {
    if (this.#outdated < Math.max(LEAST_OUTDATED, this.#current)) return;
    this.#outdated = 0;
    this.#inTurn(() => this.journal.rewrite(this.#batches())).catch((cause: unknown) => {
      this.onFault(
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
