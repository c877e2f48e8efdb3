// Keeps the agent's uptime on the master's sysUpTime, and with it the time stamps taken earlier.
import { Tag } from "../../ber/tag.js";
import type { Engine } from "../../engine/engine.js";
import { ignore } from "../../base/pending.js";
import type { Varbind } from "../../message/pdu.js";
import { Request } from "../../tree/request.js";
import { walkStartOf, type Subtree } from "../../tree/subtree.js";
import { keyOf, type ServedRegions } from "./served-regions.js";

/** By how many ticks our clock may differ from the master's before it is set again. */
const DRIFT = 100;
const WRAP = 2 ** 32;
const MAX_STAMPS = 100_000;

/** A time stamp from before the clock was last set. */
interface Stamp {
  /** What the program gives, for as long as nothing new happens. */
  readonly given: number;
  /** The same moment on the master's clock. */
  readonly shown: number;
}

/**
 * A stamp is a plain number in the program's data, and nothing tells which clock it was taken
 * from. So all are read before the clock is set, and are known again by their values.
 */
export class Clock {
  /** Resolves once the clock is set. */
  settled: Promise<void> = Promise.resolve();
  #stamps = new Map<string, Stamp>();

  constructor(
    private readonly engine: Engine,
    private readonly served: ServedRegions,
  ) {}

  /** Takes the sysUpTime that the master has just told. */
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
      // A handler's fault is reported by the request, and must not keep the session from opening.
      return stamped.map((subtree) => read(subtree, context, request).catch(ignore));
    });
    await Promise.all(readings);
    return stamps;
  }
}
