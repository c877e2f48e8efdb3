import { InputError } from "../../support/errors.js";
import { MAX_NAME_BYTES } from "../config/limits.js";
import type { Engine } from "../engine/engine.js";
import type { Delivery } from "../base/delivery.js";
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

/** The modules that one engine serves. */
export class Registry {
  readonly instances = new Set<ModuleInstance>();
  /** Those of the bindings that describe the agent itself. An AgentX master has its own. */
  readonly builtIn = new WeakSet<ModuleInstance>();
  readonly sinks = new Set<NotificationSink>();
  /** Called after each `serve` and `withdraw`. */
  readonly observers = new Set<(binding: ModuleInstance, isServed: boolean) => void>();
  /** Adds a row to a context's sysORTable, and returns what removes it. The system group sets this. */
  advertise: ((id: string, description: string, context: string) => () => void) | undefined;
  /** What `serve` returned for the system group. */
  system: unknown;
  /** The default context's system scalars, which every other context shows until it has its own. */
  systemFallbacks: readonly Subtree[] = [];
  readonly #standIns = new WeakMap<Tree, Fallbacks>();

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
    const binding = new ModuleInstance(this.engine, ModuleShape.of(mib), "", handlers);
    this.builtIn.add(binding);
    return this.#add(binding);
  }

  withdraw(binding: ModuleInstance): void {
    if (!this.instances.delete(binding)) return;
    this.#changeTree(binding, -1);
    this.#changed(binding, false);
  }

  /** Lays the engine's store over the program's data, and reports what is stored but not served. */
  restore(): void {
    const unclaimed = new Set(
      this.engine.store?.sectionNames().filter((name) => name.includes("::")),
    );
    for (const binding of this.instances) {
      binding.restore();
      for (const { keeper } of binding.kept.values()) unclaimed.delete(keeper.section);
    }
    for (const object of unclaimed) {
      const message = `${object}: the agent does not keep this now; what is stored of it stays stored`;
      this.engine.events.emit("problem", { kind: "state", object, message });
    }
  }

  async notify(notification: Notification): Promise<Delivery[]> {
    const deliveries = await Promise.all([...this.sinks].map((sink) => sink.deliver(notification)));
    return deliveries.flat();
  }

  #add<Objects, Notifications>(binding: ModuleInstance): Served<Objects, Notifications> {
    this.#changeTree(binding, 1);
    this.instances.add(binding);
    binding.restore();
    this.#changed(binding, true);
    return new ServedModule(binding, this) as unknown as Served<Objects, Notifications>;
  }

  #changeTree({ context, subtrees }: ModuleInstance, step: 1 | -1): void {
    const tree = this.engine.tree(context);
    const change = (): void => (step > 0 ? tree.add(subtrees) : tree.remove(subtrees));
    if (context === "") return change();
    const standIns = this.#standIns.get(tree) ?? new Fallbacks(tree, this.systemFallbacks);
    this.#standIns.set(tree, standIns);
    standIns.around(subtrees, step, change);
    if (tree.isEmpty) this.engine.contexts.delete(context);
  }

  #changed(binding: ModuleInstance, isServed: boolean): void {
    for (const observer of this.observers) observer(binding, isServed);
  }
}
