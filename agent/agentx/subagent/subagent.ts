// Serves an engine through a master agent (RFC 2741), and joins it again whenever it comes back.
import { Tag } from "../../ber/tag.js";
import type { Engine } from "../../engine/engine.js";
import { type MasterAddress, parseMasterAddress } from "../../base/address.js";
import { endsWithin } from "../../base/deadline.js";
import type { Delivery } from "../../base/delivery.js";
import type { AgentxStatus } from "../../base/events.js";
import type { ModuleInstance } from "../../handlers/module-instance.js";
import type { Registry } from "../../handlers/registry.js";
import {
  type Notification,
  type NotificationSink,
  SNMP_TRAP_OID,
} from "../../message/notification.js";
import { LINGER } from "../../transport/link.js";
import { ServedRegions, type Region } from "./served-regions.js";
import { Operations } from "./operations.js";
import { Type } from "../protocol.js";
import { Registrar } from "./registrar.js";
import { Session } from "./session.js";

const RETRY_INTERVAL = 1000;
/** Milliseconds that `start` waits for a slow master. */
const START_TIMEOUT = 1000;
const MAX_WAITING_NOTIFICATIONS = 1000;

export class Subagent implements NotificationSink {
  readonly #master: MasterAddress;
  readonly #served: ServedRegions;
  readonly #operations: Operations;
  readonly #notifying = new Set<Promise<unknown>>();
  #session: Session | undefined;
  #registrar: Registrar | undefined;
  #retry: NodeJS.Timeout | undefined;
  #status: AgentxStatus | undefined;
  #isStopped = false;

  constructor(
    private readonly engine: Engine,
    private readonly registry: Registry,
    private readonly address: string,
    private readonly timeout: number,
    proxied: readonly Region[],
  ) {
    this.#master = parseMasterAddress(address)!;
    this.#served = new ServedRegions(engine, registry, proxied);
    this.#operations = new Operations(engine, this.#served);
  }

  /** Resolves when the first attempt to connect has succeeded or failed. */
  async start(): Promise<void> {
    for (const instance of this.registry.instances) this.#served.change(instance, true);
    this.registry.observers.add(this.#onChange);
    this.registry.sinks.add(this);
    await endsWithin(START_TIMEOUT, this.#join());
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#retry);
    this.#session?.stop();
  }

  async close(): Promise<void> {
    this.stop();
    await this.#session?.drain();
    this.registry.observers.delete(this.#onChange);
    this.registry.sinks.delete(this);
    await endsWithin(LINGER, Promise.all(this.#notifying));
    await this.#session?.close();
  }

  /** Section 6.2.10. Without a sysUpTime.0, the master puts in its own (section 7.1.10 step 2). */
  async deliver({ oid, varbinds, context }: Notification): Promise<Delivery[]> {
    const target = "agentx";
    const session = this.#session;
    if (!session?.isOpen) return [{ target, status: "failed", reason: "no master is connected" }];
    if (this.#notifying.size >= MAX_WAITING_NOTIFICATIONS) return [{ target, status: "dropped" }];

    const trapOid = { oid: SNMP_TRAP_OID, value: { tag: Tag.Oid, data: oid } };
    const asked = session.ask(Type.Notify, context, (writer) =>
      writer.varbinds([trapOid, ...this.#operations.clock.convertTimeStamps(context, varbinds)]),
    );
    this.#notifying.add(asked);
    const status = await asked;
    this.#notifying.delete(asked);
    if (status === "noError") return [{ target, status: "sent" }];
    const reason = status ? `the master refused it: ${status}` : await session.ended;
    return [{ target, status: "failed", reason }];
  }

  readonly #onChange = (instance: ModuleInstance, isServed: boolean): void => {
    const keys = this.#served.change(instance, isServed);
    void this.#registrar?.update(keys);
  };

  async #join(): Promise<void> {
    const session = (this.#session = new Session(this.#master, this.#operations, this.timeout));
    const left = session.ended.then((reason) => {
      this.#registrar = undefined;
      this.#report({ state: "disconnected", reason: `${this.address}: ${reason}` });
    });
    void session.closed.then(() => {
      if (!this.#isStopped) this.#retry = setTimeout(() => void this.#join(), RETRY_INTERVAL);
    });
    await session.open();
    await this.#operations.clock.settled;
    if (!session.isOpen) return left;
    this.#registrar = new Registrar(session, this.#served, (status) => this.#report(status));
    await this.#registrar.update(this.#served.regions.keys());
  }

  /** Emits the status only if it has changed. */
  #report(status: AgentxStatus): void {
    const last = this.#status;
    if (status.state === last?.state && status.reason === last.reason) return;
    this.#status = status;
    this.engine.events.emit("agentx", status);
  }
}
