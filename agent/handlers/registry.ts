import { InputError } from "../../support/errors.js";
import type { Engine } from "../engine/engine.js";
import type { Delivery } from "../ground/delivery.js";
import type { Mib } from "../ground/descriptor.js";
import type { Notification, NotificationSink } from "../message/notification.js";
import { Binding } from "./binding.js";
import type { Handlers } from "./data/handlers.js";
import { ModuleShape } from "./module-shape.js";
import { ServedModule } from "./served-module.js";
import type { Served, ServeOptions } from "./served.js";

/** RFC 3415, vacmContextName. */
const MAX_CONTEXT_OCTETS = 32;

/** The modules that one engine serves. */
export class Registry {
  readonly bindings = new Set<Binding>();
  /** Those of the bindings that describe the agent itself. An AgentX master has its own. */
  readonly builtIn = new WeakSet<Binding>();
  readonly sinks = new Set<NotificationSink>();
  /** Called after each `serve` and `withdraw`. */
  readonly observers = new Set<(binding: Binding, isServed: boolean) => void>();
  /** Adds a row to a context's sysORTable, and returns what removes it. The system group sets this. */
  advertise: ((id: string, description: string, context: string) => () => void) | undefined;

  constructor(private readonly engine: Engine) {}

  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
    { context = "" }: ServeOptions = {},
  ): Served<Objects, Notifications> {
    if (typeof context !== "string" || Buffer.byteLength(context) > MAX_CONTEXT_OCTETS) {
      throw new InputError(`a context's name is a string of at most ${MAX_CONTEXT_OCTETS} bytes`);
    }
    const shape = ModuleShape.of(mib);
    if (typeof handlers !== "object" || (handlers as unknown) === null) {
      throw new InputError(`${mib.name}: expected an object of handlers`);
    }
    return this.#add(new Binding(this.engine, shape, context, handlers));
  }

  serveBuiltIn<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
  ): Served<Objects, Notifications> {
    const binding = new Binding(this.engine, ModuleShape.of(mib), "", handlers);
    this.builtIn.add(binding);
    return this.#add(binding);
  }

  withdraw(binding: Binding): void {
    if (!this.bindings.delete(binding)) return;
    const { context } = binding;
    const tree = this.engine.tree(context);
    tree.remove(binding.subtrees);
    if (context !== "" && tree.isEmpty) this.engine.contexts.delete(context);
    this.#changed(binding, false);
  }

  /** Lays the engine's store over the program's data, and reports what is stored but not served. */
  restore(): void {
    const unclaimed = new Set(
      this.engine.store?.sectionNames().filter((name) => name.includes("::")),
    );
    for (const binding of this.bindings) {
      for (const kept of binding.kept.values()) {
        kept.restore();
        unclaimed.delete(kept.keeper.section);
      }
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

  #add<Objects, Notifications>(binding: Binding): Served<Objects, Notifications> {
    this.engine.tree(binding.context).add(binding.subtrees);
    this.bindings.add(binding);
    for (const kept of binding.kept.values()) kept.restore();
    this.#changed(binding, true);
    return new ServedModule(binding, this) as unknown as Served<Objects, Notifications>;
  }

  #changed(binding: Binding, isServed: boolean): void {
    for (const observer of this.observers) observer(binding, isServed);
  }
}
