import { InputError } from "../../support/errors.js";
import { MAX_NAME_BYTES } from "../config/limits.js";
import type { Engine } from "../engine/engine.js";
import { type Delivery, reportUndelivered } from "../base/delivery.js";
import type { Mib } from "../base/descriptor.js";
import type { Notification, NotificationSink } from "../message/notification.js";
import type { Subtree } from "../tree/subtree.js";
import type { Tree } from "../tree/tree.js";
import { ModuleInstance } from "./module-instance.js";
import type { Handlers } from "./data/handlers.js";
import { ModuleShape } from "./module-shape.js";
import { ServedModule } from "./served-module.js";
import type { Served, ServeOptions } from "./served.js";
import { Fallbacks } from "./fallbacks.js";

/** Further notifications fail, as the agent is not running. */
const MAX_WAITING_FOR_START = 10_000;

/** The modules that one engine serves. */
export class Registry {
  readonly instances = new Set<ModuleInstance>();
  /** The instances that describe the agent itself. An AgentX master does not get them. */
  readonly builtIn = new WeakSet<ModuleInstance>();
  readonly sinks = new Set<NotificationSink>();
  /** Called after each `serve` and `withdraw`. */
  readonly observers = new Set<(instance: ModuleInstance, isServed: boolean) => void>();
  /** Adds a row to a context's sysORTable, and returns what removes it. The system group sets this. */
  advertise: ((id: string, description: string, context: string) => () => void) | undefined;
  /** What `serve` returned for the system group. */
  system: unknown;
  /** The default context's system scalars. Other contexts serve them unless they have their own. */
  systemFallbacks: readonly Subtree[] = [];
  readonly #fallbacks = new WeakMap<Tree, Fallbacks>();
  #waitingForStart: (() => void)[] | undefined = [];

  constructor(private readonly engine: Engine) {}

  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
    { context = "" }: ServeOptions = {},
  ): Served<Objects, Notifications> {
    if (typeof context !== "string" || Buffer.byteLength(context) > MAX_NAME_BYTES) {
      throw new InputError(`a context's name is a string of at most ${MAX_NAME_BYTES} bytes`);
    }
    const shape = ModuleShape.of(mib);
    if (typeof handlers !== "object" || (handlers as unknown) === null) {
      throw new InputError(`${mib.name}: expected an object of handlers`);
    }
    return this.#add(new ModuleInstance(this.engine, shape, context, handlers));
  }

  serveBuiltIn<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
  ): Served<Objects, Notifications> {
    const instance = new ModuleInstance(this.engine, ModuleShape.of(mib), "", handlers);
    this.builtIn.add(instance);
    return this.#add(instance);
  }

  withdraw(instance: ModuleInstance): void {
    if (!this.instances.delete(instance)) return;
    this.#changeTree(instance, -1);
    this.#changed(instance, false);
  }

  /** Restores the stored values, and reports those that belong to no served object. */
  restore(): void {
    const unclaimed = new Set(
      this.engine.store?.sectionNames().filter((name) => name.includes("::")),
    );
    for (const instance of this.instances) {
      instance.restore();
      for (const { keptObject } of instance.kept.values()) unclaimed.delete(keptObject.section);
    }
    for (const object of unclaimed) {
      const message = `${object}: it is not served as kept data now; its data stays stored`;
      this.engine.events.emit("problem", { kind: "state", object, message });
    }
  }

  /** Sends to every sink, once the agent has started. Never rejects. */
  async notify(notification: Notification, name: string): Promise<Delivery[]> {
    const send = (): Promise<Delivery[][]> =>
      Promise.all([...this.sinks].map((sink) => sink.deliver(notification)));
    const waiting = this.#waitingForStart;
    const sent =
      waiting && waiting.length < MAX_WAITING_FOR_START
        ? new Promise<Delivery[][]>((resolve) => waiting.push(() => resolve(send())))
        : send();
    const deliveries = (await sent).flat();
    reportUndelivered(this.engine.events, name, deliveries);
    return deliveries;
  }

  /** Ends the wait of notifications: the agent has started, or never will. */
  releaseNotifications(): void {
    const waiting = this.#waitingForStart ?? [];
    this.#waitingForStart = undefined;
    for (const send of waiting) send();
  }

  #add<Objects, Notifications>(instance: ModuleInstance): Served<Objects, Notifications> {
    this.#changeTree(instance, 1);
    this.instances.add(instance);
    instance.restore();
    this.#changed(instance, true);
    return new ServedModule(instance, this) as unknown as Served<Objects, Notifications>;
  }

  #changeTree({ context, subtrees }: ModuleInstance, step: 1 | -1): void {
    const tree = this.engine.tree(context);
    const change = (): void => (step > 0 ? tree.add(subtrees) : tree.remove(subtrees));
    if (context === "") return change();
    const fallbacks = this.#fallbacks.get(tree) ?? new Fallbacks(tree, this.systemFallbacks);
    this.#fallbacks.set(tree, fallbacks);
    fallbacks.around(subtrees, step, change);
    if (tree.isEmpty) this.engine.contexts.delete(context);
  }

  #changed(instance: ModuleInstance, isServed: boolean): void {
    for (const observer of this.observers) observer(instance, isServed);
  }
}
