import { Engine } from "../../agent/engine/engine.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import type { Tree } from "../../agent/tree/tree.js";
import type { Contexts } from "./contexts.js";

/** Picks the context of a v3 request when that depends on more than the context name. */
export interface ContextResolver {
  hasContextEngine(contextEngineId: Buffer): boolean;
  /** Whether this name resolves to a context for the message that is being processed. */
  hasContext(contextName: string): boolean;
}

/** The engine's map of contexts. It stores nothing, and forwards each lookup to the device. */
class LazyContextTrees extends Map<string, Tree> {
  constructor(private readonly engine: DeviceEngine) {
    super();
  }

  override has(name: string): boolean {
    return this.engine.contextResolver?.hasContext(name) ?? this.get(name) !== undefined;
  }

  override get(name: string): Tree | undefined {
    return this.engine.served?.tree(name);
  }
}

/** An engine whose contexts are the device's sources, and whose clock is the device's own sysUpTime. */
export class DeviceEngine extends Engine {
  override readonly contexts: Map<string, Tree> = new LazyContextTrees(this);
  readonly isSimulated = true;
  served: Contexts | undefined;
  contextResolver: ContextResolver | undefined;

  /** Notifications carry the uptime that managers read. */
  override get uptime(): number {
    const ticks = this.served?.get("")?.peek(SYS_UP_TIME)?.data;
    return typeof ticks === "number" ? ticks >>> 0 : super.uptime;
  }

  hasContextEngine(contextEngineId: Buffer): boolean {
    return this.contextResolver?.hasContextEngine(contextEngineId) ?? false;
  }
}
