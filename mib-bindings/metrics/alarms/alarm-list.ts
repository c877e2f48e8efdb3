// The state of the alarms: which are active, and which changes the managers have yet to be sent.
import { MAX_UNSIGNED } from "../mib/syntax.js";
import { type Alarm, type AlarmStore, keyOf } from "./alarm-store.js";
import { FlapLimiter } from "./flap-limiter.js";

export const MAX_ACTIVE = 10_000;
/** How often the changes that are held back are tried again, in milliseconds. */
const RETRY_INTERVAL = 250;

/** A raise or a clear. A clear without text keeps that of the raise. */
export type AlarmChange = Pick<Alarm, "name" | "resource" | "severity" | "time"> & {
  text?: string;
};

export interface AlarmOutput {
  /** Whether another notification can be queued. */
  hasRoom(): boolean;
  /** Resolves once no target still waits for it. It never rejects. */
  notify(alarm: Alarm): Promise<void>;
  /** Puts the alarm into the table, or takes a cleared one out. */
  show(alarm: Alarm): void;
}

export const isActive = (alarm: Pick<Alarm, "severity"> | undefined): boolean =>
  alarm !== undefined && alarm.severity !== "cleared";

/** Two alarms with the same state need no notification between them. */
const stateOf = ({ severity, text }: Pick<Alarm, "severity" | "text">): string =>
  severity === "cleared" ? severity : `${severity} ${text}`;

const successor = (number: number): number => (number % MAX_UNSIGNED) + 1;

export class AlarmList {
  /** The active ones, and the cleared ones whose notification is held back. Each is never changed. */
  readonly #alarms = new Map<string, Alarm>();
  readonly #indexes = new Set<number>();
  /** The keys of those whose state has not been sent. */
  readonly #held = new Set<string>();
  /**
   * The last notification of each alarm, while it is on its way. Informs keep their order only within
   * a row, so an alarm that is raised again in that time gets the same index.
   */
  readonly #unsettled = new Map<string, Alarm>();
  readonly #limiter = new FlapLimiter();
  #retry: NodeJS.Timeout | undefined;
  #activeCount = 0;
  #lastIndex = 0;
  #sequence: number;

  constructor(
    private readonly store: AlarmStore,
    private readonly output: AlarmOutput,
    stored: { sequence: number; alarms: readonly Alarm[] },
  ) {
    this.#sequence = stored.sequence;
    for (const alarm of stored.alarms) {
      const key = keyOf(alarm.name, alarm.resource);
      this.#lastIndex = Math.max(this.#lastIndex, alarm.index);
      this.#put(key, alarm);
    }
  }

  /** The last number that was given out. */
  get sequence(): number {
    return this.#sequence;
  }

  get activeCount(): number {
    return this.#activeCount;
  }

  get active(): Alarm[] {
    return [...this.#alarms.values()].filter(isActive);
  }

  /** Returns false if the table has no room for it. */
  change(change: AlarmChange): boolean {
    const key = keyOf(change.name, change.resource);
    const before = this.#alarms.get(key);
    const text = change.text ?? before?.text ?? "";
    if (stateOf({ ...change, text }) === (before ? stateOf(before) : "cleared")) return true;
    if (!isActive(before) && this.#activeCount >= MAX_ACTIVE) return false;
    const index = (before ?? this.#unsettled.get(key))?.index ?? this.#freeIndex();
    const alarm = { index, sequence: 0, notified: "cleared", ...before, ...change, text };
    const isDue = stateOf(alarm) !== alarm.notified && this.#maySend(key);
    this.#save(key, isDue ? this.#send(key, alarm) : alarm);
    return true;
  }

  /** Sends all that is held back, whatever the rate limit says. */
  flush(): void {
    this.#release(() => true);
  }

  #maySend(key: string): boolean {
    return this.output.hasRoom() && this.#limiter.take(key);
  }

  #send(key: string, alarm: Alarm): Alarm {
    this.#sequence = successor(this.#sequence);
    this.store.saveSequence(this.#sequence);
    const sent = { ...alarm, sequence: this.#sequence, notified: stateOf(alarm) };
    this.#unsettled.set(key, sent);
    void this.output.notify(sent).then(() => {
      if (this.#unsettled.get(key) === sent) this.#unsettled.delete(key);
    });
    return sent;
  }

  #save(key: string, alarm: Alarm): void {
    this.#put(key, alarm);
    this.store.saveAlarm(key, this.#alarms.get(key));
  }

  #put(key: string, alarm: Alarm): void {
    this.#activeCount += Number(isActive(alarm)) - Number(isActive(this.#alarms.get(key)));
    this.output.show(alarm);
    const isHeld = stateOf(alarm) !== alarm.notified;
    if (isHeld) this.#hold(key);
    else this.#held.delete(key);
    if (isHeld || isActive(alarm)) {
      this.#alarms.set(key, alarm);
      this.#indexes.add(alarm.index);
    } else {
      this.#alarms.delete(key);
      this.#indexes.delete(alarm.index);
    }
  }

  #hold(key: string): void {
    this.#held.add(key);
    this.#retry ??= setInterval(() => this.#release((each) => this.#maySend(each)), RETRY_INTERVAL);
  }

  #release(maySend: (key: string) => boolean): void {
    for (const key of this.#held) {
      if (maySend(key)) this.#save(key, this.#send(key, this.#alarms.get(key)!));
    }
    if (this.#held.size > 0) return;
    clearInterval(this.#retry);
    this.#retry = undefined;
  }

  #freeIndex(): number {
    do this.#lastIndex = successor(this.#lastIndex);
    while (this.#indexes.has(this.#lastIndex));
    return this.#lastIndex;
  }
}
