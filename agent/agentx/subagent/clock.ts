// Synchronizes the agent's uptime with the master's sysUpTime, and converts earlier time stamps.
import { Tag } from "../../ber/tag.js";
import type { Engine } from "../../engine/engine.js";
import { ignore } from "../../base/pending.js";
import type { Varbind } from "../../message/pdu.js";
import { Request } from "../../tree/request.js";
import { walkStartOf, type Subtree } from "../../tree/subtree.js";
import { keyOf, type ServedRegions } from "./served-regions.js";

/** The drift from the master's clock, in ticks, that is tolerated. */
const DRIFT = 100;
const WRAP = 2 ** 32;
const MAX_STAMPS = 100_000;

/** A time stamp from before the clock was last set. */
interface Stamp {
  /** The value in the program's data. */
  readonly given: number;
  /** The same moment on the master's clock. */
  readonly shown: number;
}

/**
 * A time stamp is a plain number in the program's data, with no record of the clock that it came
 * from. So all time stamps are read before the clock is set, and recognized later by their values.
 */
export class Clock {
  /** Resolves once the clock is set. */
  settled: Promise<void> = Promise.resolve();
  #stamps = new Map<string, Stamp>();

  constructor(
    private readonly engine: Engine,
    private readonly served: ServedRegions,
  ) {}

  /** Synchronizes with a sysUpTime that the master has just sent. */
  follow(uptime: number, isNewSession: boolean): void {
    const { engine } = this;
    const receivedAt = performance.now();
    const masterNow = (): number => uptime + Math.floor((performance.now() - receivedAt) / 10);
    this.settled = this.settled.then(async () => {
      const gap = Math.abs(masterNow() - engine.uptime);
      if (!isNewSession && Math.min(gap, WRAP - gap) <= DRIFT) return;
      const given = await this.#readStamps();
      this.#shift(given, masterNow() - engine.uptime);
      engine.resetUptime(masterNow());
    });
  }

  convertTimeStamps(context: string, varbinds: readonly Varbind[]): readonly Varbind[] {
    if (this.#stamps.size === 0) return varbinds;
    return varbinds.map((varbind) => {
      const { oid, value } = varbind;
      if (value.tag !== Tag.TimeTicks) return varbind;
      const stamp = this.#stamps.get(keyOf(oid, context));
      return stamp?.given === value.data
        ? { oid, value: { ...value, data: stamp.shown } }
        : varbind;
    });
  }

  /** RFC 2579: a stamp of 0 stands for any moment before sysUpTime began. */
  #shift(stamps: ReadonlyMap<string, number>, ticks: number): void {
    const before = this.#stamps;
    this.#stamps = new Map();
    for (const [key, given] of stamps) {
      const known = before.get(key);
      const moment = known?.given === given ? known.shown : given;
      if (moment > this.engine.uptime) continue; // It was not taken from this clock.
      this.#stamps.set(key, { given, shown: moment === 0 ? 0 : Math.max(moment + ticks, 0) });
    }
  }

  async #readStamps(): Promise<Map<string, number>> {
    const stamps = new Map<string, number>();
    const read = async (subtree: Subtree, context: string, request: Request): Promise<void> => {
      let found = await subtree.next(walkStartOf(subtree), request);
      for (; found && stamps.size < MAX_STAMPS; found = await subtree.next(found.oid, request)) {
        const { oid, value } = found;
        if (value.tag === Tag.TimeTicks) stamps.set(keyOf(oid, context), value.data);
      }
    };
    const readings = [...this.served.trees].flatMap(([context, { subtrees }]) => {
      const request = new Request(this.engine, "", "", context);
      const stamped = subtrees.filter(({ isTimeStamp }) => isTimeStamp);
      // The request reports a handler's error, which must not keep the session from opening.
      return stamped.map((subtree) => read(subtree, context, request).catch(ignore));
    });
    await Promise.all(readings);
    return stamps;
  }
}
