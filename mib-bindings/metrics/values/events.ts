// The declared events: notifications with typed fields.
import type { Delivery } from "../../../agent/base/delivery.js";
import { ignore } from "../../../agent/base/pending.js";
import { InputError, messageOf } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import { type Catalogue, fieldKey } from "../mib/catalogue.js";
import type { Definition } from "../mib/entry.js";
import type { Layout, ValueLeaf } from "../mib/layout.js";
import { type ModuleHost, serveLayouts, type UntypedServed } from "../serve-layouts.js";
import type { ReportProblem } from "../source.js";
import type { EventSettings } from "./schemas.js";
import { TypedValue } from "./value-type.js";

interface Field {
  readonly typed: TypedValue;
  readonly leaves: readonly ValueLeaf[];
}

interface ServedEvent {
  /** The notification's name in the MIB. */
  readonly stem: string;
  readonly fields: ReadonlyMap<string, Field>;
}

export class DeclaredEvents {
  /** The fields of each event. */
  readonly #fields = new Map<string, Map<string, TypedValue>>();
  readonly #events = new Map<string, ServedEvent>();
  #served: UntypedServed | undefined;

  constructor(
    private readonly settings: EventSettings,
    private readonly report: ReportProblem,
  ) {
    for (const [event, { fields }] of Object.entries(settings)) {
      const typed = Object.entries(fields).map(([key, details]) => {
        const place = { name: `${event}.${key}`, labels: [], event };
        return [key, TypedValue.settle(place, details, [])!] as const;
      });
      this.#fields.set(event, new Map(typed));
    }
  }

  definitions(catalogue: Catalogue): Definition[] {
    return [...this.#fields].flatMap(([name, fields]) => [
      ...Array.from(fields.values(), ({ metric }) => metric),
      this.#definitionOf(name, catalogue),
    ]);
  }

  /** Call it once the definitions are in the catalogue. */
  serve(host: ModuleHost): void {
    if (this.#fields.size === 0) return;
    const { catalogue } = host;
    const layouts = new Map(catalogue.layouts.map((layout) => [layout.entry, layout]));
    const layoutOf = (definition: Definition): Layout => {
      const layout = layouts.get(catalogue.find(definition)!);
      if (layout) return layout;
      throw new InputError(`serveValues: the MIB file has no room for ${definition.name}`);
    };
    const all = [...this.#fields].flatMap(([name, typedFields]) => {
      const own = layoutOf(this.#definitionOf(name, catalogue));
      const members = Array.from(typedFields.values(), ({ metric }) => layoutOf(metric));
      const fields = Array.from(typedFields, ([key, typed], at) => {
        return [key, { typed, leaves: members[at]!.scalars as ValueLeaf[] }] as const;
      });
      this.#events.set(name, { stem: own.entry.stem, fields: new Map(fields) });
      const objects = new Set([...own.objects, ...members.flatMap(({ scalars }) => scalars)]);
      return [...members, { ...own, objects: [...objects] }];
    });
    this.#served = serveLayouts(host, all, {});
  }

  withdraw(): void {
    this.#served?.withdraw();
  }

  /** Wrong values are a problem, and reject only for a caller who waits for the result. */
  notify(name: string, values: Readonly<Record<string, unknown>> = {}): Promise<Delivery[]> {
    try {
      const event = this.#events.get(name);
      if (!event) throw new Error(`there is no such event${didYouMean(name, this.#events.keys())}`);
      return this.#served!.notify(event.stem, varbindValues(event, values));
    } catch (cause) {
      this.report(name, `the event was not sent: ${messageOf(cause)}`);
      const failure = Promise.reject(new InputError(`${name}: ${messageOf(cause)}`, { cause }));
      failure.catch(ignore);
      return failure;
    }
  }

  /**
   * A notification's OBJECTS may not change (RFC 2578 section 10.3). So a recorded one stays in use
   * while all its fields are declared, and later fields follow them (RFC 3416 section 4.2.6).
   */
  #definitionOf(name: string, catalogue: Catalogue): Definition {
    const keys = Array.from(this.#fields.get(name)!.values(), ({ metric }) => fieldKey(metric));
    const [recorded] = catalogue
      .named(name)
      .filter(({ type, labels }) => type === "event" && labels.every((key) => keys.includes(key)))
      .sort(
        (a, b) => Number(a.isObsolete) - Number(b.isObsolete) || b.labels.length - a.labels.length,
      );
    const help = this.settings[name]!.description ?? "";
    const labels = recorded?.labels ?? keys;
    return { type: "event", name, labels, decimals: 0, help, attributes: { declared: true } };
  }
}

function varbindValues({ fields }: ServedEvent, values: Readonly<Record<string, unknown>>): object {
  const encoded: Record<string, unknown> = {};
  for (const [key, { typed, leaves }] of fields) {
    const given = values[key];
    const isError = typed.metric.type === "text" && given instanceof Error;
    try {
      for (const leaf of leaves)
        encoded[leaf.name] = typed.encode(isError ? given.message : given, leaf);
    } catch (cause) {
      throw new Error(`${key}: ${messageOf(cause)}`, { cause });
    }
  }
  return encoded;
}
