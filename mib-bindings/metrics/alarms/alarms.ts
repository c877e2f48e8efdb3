// A service's declared alarms, from the agent's start to its close.
import * as z from "zod";
import { runtimeOf } from "../../../agent/agent.js";
import { atPlace, InputError, messageOf } from "../../../support/errors.js";
import { parseSettings } from "../../../support/settings.js";
import { didYouMean } from "../../../support/suggest.js";
import type { ThresholdSampler } from "../../thresholds/threshold-sampler.js";
import { cutWithDigest, shortText } from "../encoding.js";
import type { Definition } from "../mib/entry.js";
import { MAX_SHORT_TEXT } from "../mib/layout.js";
import type { ModuleHost } from "../serve-layouts.js";
import type { ReportProblem } from "../source.js";
import type { DeclaredValues } from "../values/declared-values.js";
import { type AlarmChange, AlarmList, MAX_ACTIVE } from "./alarm-list.js";
import { AlarmObjects } from "./alarm-objects.js";
import { AlarmStore, keyOf } from "./alarm-store.js";
import {
  type ActiveAlarm,
  alarmDefinitions,
  type AlarmSettings,
  type Severity,
  severitySchema,
} from "./declaration.js";
import { EarlyChanges } from "./early-changes.js";
import { Outbox } from "./outbox.js";
import { thresholdSampler, type ThresholdTarget } from "./thresholds.js";

// These run in a program's error paths, so they take whatever can become text.
const anyText = z.unknown().transform((given) => (given == null ? undefined : messageOf(given)));
const clearSchema = z.strictObject({ resource: anyText, text: anyText }).partial();
const raiseSchema = clearSchema.extend({ severity: severitySchema.optional() });

/** The digest keeps long resources apart. */
const resourceText = (resource = ""): string =>
  cutWithDigest(Buffer.from(resource).toString(), MAX_SHORT_TEXT);

export class Alarms {
  readonly definitions: Definition[];
  readonly #settings: ReadonlyMap<string, AlarmSettings>;
  readonly #samplers: ThresholdSampler<string>[] = [];
  readonly #early = new EarlyChanges();
  #served: { host: ModuleHost; objects: AlarmObjects } | undefined;
  #running: { list: AlarmList; outbox: Outbox } | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #isStopped = false;

  /** Throws an InputError if a threshold names no number among the values. */
  constructor(
    settings: Readonly<Record<string, AlarmSettings>>,
    private readonly heartbeatInterval: number | undefined,
    values: DeclaredValues,
    private readonly report: ReportProblem,
  ) {
    this.#settings = new Map(Object.entries(settings));
    this.definitions = alarmDefinitions(settings, heartbeatInterval);
    for (const [name, alarm] of this.#settings) {
      if (shortText(name) !== name) {
        throw new InputError(`serveValues: an alarm's name may have ${MAX_SHORT_TEXT} bytes`);
      }
      const { value } = alarm;
      if (value === undefined) continue;
      const watched = atPlace(`serveValues: alarms.${name}.value`, () => values.watched(value));
      this.#samplers.push(thresholdSampler(alarm, watched, this.#targetFor(name)));
    }
  }

  /** Call it once the definitions are in the catalogue. */
  serve(host: ModuleHost): void {
    if (this.definitions.length === 0) return;
    const count = (): number => this.#running?.list.activeCount ?? 0;
    this.#served = { host, objects: new AlarmObjects(host, this.definitions, count) };
    runtimeOf(host.agent).beforeClose.add(this.#stop);
    if (host.agent.running) this.#start();
    else host.agent.once("started", this.#start);
  }

  withdraw(): void {
    if (!this.#served) return;
    const { host, objects } = this.#served;
    void this.#stop().then(() => runtimeOf(host.agent).beforeClose.delete(this.#stop));
    objects.withdraw();
  }

  raise(name: string, details: unknown = {}): void {
    const declared = this.#settingsOf(name);
    const { resource, text, severity } = parseSettings(raiseSchema, details, `raise ${name}`);
    this.#change(name, resource, severity ?? declared.severity, text ?? declared.description ?? "");
  }

  clear(name: string, details: unknown = {}): void {
    this.#settingsOf(name);
    const { resource, text } = parseSettings(clearSchema, details, `clear ${name}`);
    this.#change(name, resource, "cleared", text);
  }

  active(): ActiveAlarm[] {
    const all = this.#running?.list.active ?? this.#early.active;
    return all.map(({ name, resource, severity, text = "", time }) => {
      return { name, resource, severity: severity as Severity, text, time: new Date(time) };
    });
  }

  #settingsOf(name: string): AlarmSettings {
    const settings = this.#settings.get(name);
    if (settings) return settings;
    throw new InputError(`there is no alarm "${name}"${didYouMean(name, this.#settings.keys())}`);
  }

  #change(
    name: string,
    resource: string | undefined,
    severity: AlarmChange["severity"],
    text?: string,
  ): void {
    if (this.#isStopped)
      return this.report(name, "the alarm did not change: it is no longer served");
    const change = { name, resource: resourceText(resource), severity, time: Date.now() };
    this.#apply({ ...change, text: text && shortText(text) });
  }

  #apply(change: AlarmChange): void {
    if (this.#running ? this.#running.list.change(change) : this.#early.add(change)) return;
    this.report(change.name, `the alarm was not raised: ${MAX_ACTIVE} alarms are active already`);
  }

  #targetFor(name: string): ThresholdTarget {
    return {
      raise: (resource, text) => this.raise(name, { resource, text }),
      clear: (resource, text) => this.clear(name, { resource, text }),
      keepOnly: (resources, text) => {
        const active = this.#running!.list.active.filter((alarm) => alarm.name === name);
        const present = new Set(active.length > 0 ? Array.from(resources, resourceText) : []);
        for (const { resource } of active)
          if (!present.has(resource)) this.clear(name, { resource, text });
      },
    };
  }

  readonly #start = (): void => {
    if (this.#isStopped) return;
    const { host, objects } = this.#served!;
    const section = `alarms/${host.catalogue.moduleName}${host.context ? `@${host.context}` : ""}`;
    const store = new AlarmStore(runtimeOf(host.agent).engine.store, section);
    const ignoreStored = (key: string): void =>
      this.report(section, `the stored alarm ${key} is not served, but stays stored`);
    const { sequence, alarms } = store.load(ignoreStored);
    const known = alarms.filter(({ name }) => objects.defines(name));
    for (const { name, resource } of alarms)
      if (!objects.defines(name)) ignoreStored(keyOf(name, resource));

    const outbox = new Outbox(() => store.flushed());
    const list = new AlarmList(
      store,
      {
        hasRoom: () => outbox.hasRoom,
        notify: (alarm) => outbox.add(() => objects.notify(alarm)),
        show: (alarm) => objects.show(alarm),
      },
      { sequence, alarms: known },
    );
    objects.lastSequence = sequence;
    this.#running = { list, outbox };

    for (const { name, resource } of list.active) {
      if (!this.#settings.has(name))
        this.#change(name, resource, "cleared", "it is no longer declared");
    }
    for (const change of this.#early.takeAll()) this.#apply(change);
    for (const sampler of this.#samplers) sampler.start();
    if (this.heartbeatInterval === undefined) return;
    const beat = (): void => {
      const count = list.activeCount;
      if (outbox.hasRoom) void outbox.add(() => objects.heartbeat(count));
    };
    this.#heartbeat = setInterval(beat, this.heartbeatInterval).unref();
  };

  /** The last state of every alarm still goes out. */
  readonly #stop = async (): Promise<void> => {
    this.#isStopped = true;
    clearInterval(this.#heartbeat);
    for (const sampler of this.#samplers) sampler.stop();
    this.#running?.list.flush();
    await this.#running?.outbox.drained();
  };
}
