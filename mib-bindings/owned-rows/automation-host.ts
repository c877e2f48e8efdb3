import type { Mib } from "../../agent/base/descriptor.js";
import type { Handlers } from "../../agent/handlers/data/handlers.js";
import type { Served } from "../../agent/handlers/served.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Runtime } from "../../agent/runtime.js";

/** Where a module is served: in an agent, or in one context of a simulated device. */
export interface AutomationHost {
  readonly runtime: Runtime;
  readonly context: string;
  /** No access is configured, and anyone may read and write. Only a simulated device can be open. */
  readonly isOpen: boolean;
  /** Whether rows may be nonVolatile. */
  readonly hasStorage: boolean;
  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
  ): Served<Objects, Notifications>;
  notify(notification: Notification, name: string): void;
}

/** A module with timers. After `stop`, `start` begins afresh from the rows, as after a reboot. */
export interface Service {
  start(): void;
  stop(): void;
}
