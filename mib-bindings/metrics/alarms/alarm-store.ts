// The alarms and their sequence number in the agent's state folder. docs/formats.md has the format.
import * as z from "zod";
import type { Store } from "../../../agent/state/store.js";
import { SEVERITIES } from "../mib/entry.js";

const SEQUENCE_KEY = "sequence";

const alarmSchema = z.object({
  name: z.string(),
  resource: z.string(),
  /** Of its row in the table. */
  index: z.int().min(1),
  /** `cleared` only while its clear notification is held back. */
  severity: z.enum(SEVERITIES),
  text: z.string(),
  /** In milliseconds since 1970. */
  time: z.number(),
  /** Of the last notification about it, or 0. */
  sequence: z.int().min(0),
  /** Its state at that notification, as `stateOf` gives it. */
  notified: z.string(),
});

export type Alarm = z.output<typeof alarmSchema>;

export const keyOf = (name: string, resource: string): string => JSON.stringify([name, resource]);

export class AlarmStore {
  /** Without a store, nothing is kept. */
  constructor(
    private readonly store: Store | undefined,
    private readonly section: string,
  ) {}

  /** `onInvalid` gets the key of a record that cannot be read, which stays stored. */
  load(onInvalid: (key: string) => void): { sequence: number; alarms: Alarm[] } {
    const loaded = { sequence: 0, alarms: [] as Alarm[] };
    for (const [key, value] of this.store?.section(this.section) ?? []) {
      const { data } = alarmSchema.safeParse(value);
      if (data) loaded.alarms.push(data);
      else if (key === SEQUENCE_KEY && typeof value === "number") loaded.sequence = value;
      else onInvalid(key);
    }
    return loaded;
  }

  /** Without an alarm, the record is removed. */
  saveAlarm(key: string, alarm: Alarm | undefined): void {
    this.store?.writeSoon({ section: this.section, key, update: () => alarm });
  }

  saveSequence(sequence: number): void {
    this.store?.writeSoon({ section: this.section, key: SEQUENCE_KEY, update: () => sequence });
  }

  /** Writes take turns, so an empty one ends after all before it. The store reports a failure. */
  async flushed(): Promise<void> {
    await this.store?.write([]);
  }
}
