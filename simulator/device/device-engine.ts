import { Engine } from "../../agent/engine/engine.js";
import { SYS_UP_TIME } from "../ground/oids.js";
import type { Variables } from "./variables.js";

/** An engine whose clock is the device's own sysUpTime. */
export class DeviceEngine extends Engine {
  /** The variables of the default context. */
  main: Variables | undefined;

  /** Notifications carry the uptime that managers read. */
  override get uptime(): number {
    const ticks = this.main?.peek(SYS_UP_TIME)?.data;
    return typeof ticks === "number" ? ticks >>> 0 : super.uptime;
  }
}
