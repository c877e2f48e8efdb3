// One thread's recent requests and notifications, and a queue for each subscriber. All are bounded.
import { logClock } from "../base/log-clock.js";
import type { LogRecord } from "./log-entries.js";

/** Each kind has its own buffer, so that a walk or a fleet's coldStarts cannot evict a failed poll. */
export const LOG_CAPACITY = { ordinary: 100, failed: 500, notifications: 500 };
/** Shared equally among the devices, so that a busy device cannot evict a quiet one's requests. */
const DEVICE_RECORDS = 2000;
/** A queue that is full of ordinary requests still has room for failures and notifications. */
export const MAX_QUEUED = { ordinary: 1000, notable: 1500 };

export interface LogFilter {
  readonly device?: number | undefined;
  readonly failed?: boolean | undefined;
  /** Only entries with a greater ID. */
  readonly after?: number | undefined;
  /** Only entries up to this ID. */
  readonly until?: number | undefined;
}

export interface LogBatch<Entry> {
  readonly entries: readonly Entry[];
  /** How many entries were dropped since the last batch, because the subscriber was too slow. */
  readonly skipped: number;
}

export const byId = (a: { id: number }, b: { id: number }): number => a.id - b.id;

class RingBuffer {
  /** In no particular order. */
  readonly items: LogRecord[] = [];
  #next = 0;

  constructor(private readonly size: number) {}

  add(item: LogRecord): void {
    this.items[this.#next] = item;
    this.#next = (this.#next + 1) % this.size;
  }
}

interface Subscription {
  readonly id: number;
  readonly filter: LogFilter;
  readonly queue: LogRecord[];
  skipped: number;
}

function matches(filter: LogFilter, record: LogRecord): boolean {
  const { device = record.device, failed, after = -Infinity, until = Infinity } = filter;
  const isInRange = record.id > after && record.id <= until;
  return isInRange && device === record.device && (!failed || record.failed);
}

export class TrafficLog {
  readonly #ordinary = new RingBuffer(LOG_CAPACITY.ordinary);
  readonly #failed = new RingBuffer(LOG_CAPACITY.failed);
  readonly #notifications = new RingBuffer(LOG_CAPACITY.notifications);
  readonly #byDevice = new Map<number, RingBuffer>();
  #subscriptions: readonly Subscription[] = [];
  #lastId = 0;

  constructor(devices: readonly number[] = []) {
    this.addDevices(devices);
  }

  /** Devices that come later get smaller shares. */
  addDevices(devices: readonly number[]): void {
    const count = this.#byDevice.size + devices.length;
    const share = Math.min(Math.floor(DEVICE_RECORDS / count), LOG_CAPACITY.ordinary);
    if (share > 0) for (const device of devices) this.#byDevice.set(device, new RingBuffer(share));
  }

  removeDevice(device: number): void {
    this.#byDevice.delete(device);
  }

  nextId(): number {
    return (this.#lastId = Math.max(logClock(), this.#lastId + 1));
  }

  /** A full queue drops the new record. Replacing its oldest would keep every record alive for a while. */
  add(record: LogRecord): void {
    const buffer = this.#bufferFor(record);
    buffer.add(record);
    this.#byDevice.get(record.device)?.add(record);
    for (const subscription of this.#subscriptions) {
      if (!matches(subscription.filter, record)) continue;
      const limit = buffer === this.#ordinary ? MAX_QUEUED.ordinary : MAX_QUEUED.notable;
      if (subscription.queue.length < limit) subscription.queue.push(record);
      else subscription.skipped++;
    }
  }

  /** Oldest first. */
  recent(filter: LogFilter): LogRecord[] {
    const own = filter.device === undefined ? undefined : this.#byDevice.get(filter.device);
    const buffers = [this.#ordinary, this.#failed, this.#notifications, own];
    const records = new Set(buffers.flatMap((buffer) => buffer?.items ?? []));
    return [...records].filter((record) => matches(filter, record)).sort(byId);
  }

  /** With `replay`, the queue starts with the recent records. */
  subscribe(id: number, filter: LogFilter, replay: boolean): void {
    const queue = replay ? this.recent(filter) : [];
    this.#subscriptions = [...this.#subscriptions, { id, filter, queue, skipped: 0 }];
  }

  take(id: number, limit: number): LogBatch<LogRecord> {
    const subscription = this.#subscriptions.find((each) => each.id === id)!;
    const { queue, skipped } = subscription;
    subscription.skipped = 0;
    return { entries: queue.splice(0, limit), skipped };
  }

  unsubscribe(id: number): void {
    this.#subscriptions = this.#subscriptions.filter((each) => each.id !== id);
  }

  #bufferFor(record: LogRecord): RingBuffer {
    if ("notification" in record) return this.#notifications;
    return record.failed ? this.#failed : this.#ordinary;
  }
}
