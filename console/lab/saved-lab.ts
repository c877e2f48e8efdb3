// A lab file that starts the lab as it is now.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { isException } from "../../agent/ber/value.js";
import type { Override } from "../../simulator/base/public.js";
import type { BehaviourConfig, FaultConfig } from "../../simulator/device/schema.js";
import { layOut } from "../../simulator/lab/layout.js";
import {
  agentOptionsOf,
  type DeviceException,
  type GroupConfig,
} from "../../simulator/lab/schema.js";
import { groupBy } from "../../support/group-by.js";
import { type Activity, toJson } from "../base/changes.js";
import { isSameActivity } from "../probe/activities.js";
import type { ChangedValue, Differences } from "../probe/differences.js";
import { type Additions, isGone } from "./additions.js";
import type { Naming } from "./naming.js";
import { escaped, SecretVariables } from "./secret-variables.js";
import { toOverride } from "./values.js";

export interface SavedLab {
  readonly content: object;
  /** The environment variables that it needs, each with what it stands for. */
  readonly variables: ReadonlyMap<string, string>;
}

/** Keys that a file need not have. */
const DEFAULTS: Record<string, unknown> = {
  seed: 1,
  count: 1,
  range: "ports",
  live: false,
  writable: false,
  rows: 3,
  after: 0,
  stagger: 0,
  jitter: 0,
  uplinks: 1,
};

function withoutDefaults<Config extends object>(config: Config): Config {
  const isEmpty = (key: string, value: unknown): boolean =>
    // An empty list of communities or users is not the same as none.
    Object.keys(agentOptionsOf({ [key]: value })).length === 0 &&
    typeof value === "object" &&
    Object.keys(value ?? {}).length === 0;
  const entries = Object.entries(config).filter(
    ([key, value]) => value !== undefined && value !== DEFAULTS[key] && !isEmpty(key, value),
  );
  return Object.fromEntries(entries) as Config;
}

/** The file may be saved anywhere. A module's name stays a name. */
const absolute = (path: string): string =>
  /^[\w-]+$/.test(path) && !existsSync(path) ? path : resolve(path);

/** `state` is left out: the file holds what was stored there, and could not share it with this lab. */
export function saveLab(
  additions: Additions,
  differences: readonly Differences[],
  naming: Naming,
): SavedLab {
  const { lab, defaults, file } = additions.setup;
  const added = additions.list().flatMap((each) => (isGone(each) ? [] : each.group));
  const groups = [
    ...layOut(lab, defaults, file).map(({ config, first }) => ({ config, first })),
    ...added.map((config) => ({ config, first: config.first })),
  ];
  const byNumber = new Map(differences.map((each) => [each.device, each]));
  const secrets = new SecretVariables(naming);
  const shared = {
    ...lab,
    devices: undefined,
    ...agentOptionsOf(defaults, lab),
    state: undefined,
    links: lab.links.map(withoutDefaults),
    scenario: lab.scenario.map(withoutDefaults),
    mibs: lab.mibs.map(absolute),
    mibPath: lab.mibPath.map((path) => resolve(path)),
  };
  const content = { format: 1, ...secrets.hideIn(escaped(toJson(withoutDefaults(shared)))) };
  const devices = groups.map(({ config, first }) => {
    const except = { ...config.except };
    for (let number = first; number < first + config.count; number++) {
      const own = byNumber.get(number);
      if (own) except[number] = exceptionOf(config, own, naming);
    }
    const group = withoutDefaults({
      ...config,
      source: config.source.map(absolute),
      faults: config.faults.map(withoutDefaults),
      except,
    });
    return secrets.hideIn(escaped(toJson(group)));
  });
  const { links, scenario, ...head } = secrets.hideValuesIn({ ...content, devices }) as Record<
    string,
    unknown
  >;
  return { content: { ...head, links, scenario }, variables: secrets.variables };
}

function exceptionOf(
  group: GroupConfig,
  { device, isRemoved, values, begun, ended }: Differences,
  naming: Naming,
): DeviceException {
  if (isRemoved) return { removed: true };
  const earlier = group.except?.[device] ?? {};
  const { faults = group.faults, behaviours = group.behaviours } = earlier;
  const all: Activity[] = [
    ...faults.map((fault) => ({ fault })),
    ...behaviours.map((behaviour) => ({ behaviour })),
  ];
  for (const activity of ended) {
    const at = all.findIndex((each) => isSameActivity(each, activity));
    if (at >= 0) all.splice(at, 1);
  }
  all.push(...begun);
  const isChanged = (key: string): boolean => [...begun, ...ended].some((each) => key in each);
  const overrides = overridesOf(earlier.overrides ?? {}, values, naming);
  return {
    overrides: Object.keys(overrides).length > 0 ? overrides : undefined,
    behaviours: isChanged("behaviour")
      ? all.flatMap((each): BehaviourConfig[] => ("behaviour" in each ? [each.behaviour] : []))
      : earlier.behaviours,
    faults: isChanged("fault")
      ? all.flatMap((each): FaultConfig[] => ("fault" in each ? [withoutDefaults(each.fault)] : []))
      : earlier.faults,
  };
}

/** `earlier` are the device's own overrides in the lab file. The new ones come after them. */
function overridesOf(
  earlier: Readonly<Record<string, Override>>,
  values: readonly ChangedValue[],
  naming: Naming,
): Record<string, Override> {
  const overrides = new Map(Object.entries(earlier));
  for (const [key, list] of groupBy(values, ({ oid }) => [keyOf(oid, naming)])) {
    const before = overrides.get(key);
    overrides.delete(key);
    const given = list.map(({ oid, value, context }) => {
      const override = isException(value) ? null : toOverride(naming, oid, value);
      return context === "" ? override : { ...(override ?? { value: null }), context };
    });
    if (list[0]!.context === "") {
      overrides.set(key, given.at(-1)!);
      continue;
    }
    // A key has either one value for all files, or a list. The OID is a second key for the same variable.
    const isList = Array.isArray(before) && typeof before[0] === "object";
    if (before !== undefined && !isList) overrides.set(`.${formatOid(list[0]!.oid)}`, before);
    const others = isList ? (before as { context: string }[]) : [];
    const kept = others.filter((other) => list.every(({ context }) => context !== other.context));
    overrides.set(key, [...kept, ...given] as Override);
  }
  return Object.fromEntries(overrides);
}

/** A name is used only if it needs no module, so that it means the same to the device. */
function keyOf(oid: Oid, naming: Naming): string {
  const { name } = naming.named(oid);
  return naming.isShipped(oid) && !name.includes("::") ? name : formatOid(oid);
}
