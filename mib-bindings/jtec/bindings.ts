// The manager is written against the bindings that ship. Bindings made with another JTEC-CORE-MIB
// are adapted: they keep their numbers, and get the labels and value forms of the shipped ones.
import type { Mib, ReadWrite } from "../../agent/base/descriptor.js";
import type { Served } from "../../agent/handlers/served.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import {
  jtecModulemanagementMib as shipped,
  type JtecModulemanagementMibNotifications as Notifications,
  type JtecModulemanagementMibObjects,
} from "../generated/jtec-modulemanagement-mib.js";

type Descriptor = Mib["scalars"][string];
type Descriptors = Mib["scalars"];
type Labels = Readonly<Record<string, number>>;

interface Objects extends Omit<JtecModulemanagementMibObjects, "jmoMmMgrCfgNotifications"> {
  /** The labels of the bits that are set, joined by `+`. */
  jmoMmMgrCfgNotifications: ReadWrite<string>;
}

export type JtecMib = Mib<Objects, Notifications>;
export type ServedJtec = Served<Objects, Notifications>;

/** The MIB gives these no DEFVAL, but a mapping works without them. */
const EXTRA_DEFAULTS: Readonly<Record<string, string>> = {
  jmoMmModGenMapCfgSubType: "none",
  jmoMmModGenMapCfgName: "",
};

/** The manager uses none of these, so a JTEC-CORE-MIB may lack them. */
const OPTIONAL_LABELS = ["other", "volatile", "notInService", "notReady", "createAndWait"];

/** `isdn_basic_rate_te` and `ISDN-Basic-Rate-TE` are one label. */
export function findLabel(labels: readonly string[], spelling: string): string | undefined {
  const plain = (label: string): string => label.toLowerCase().replace(/[-_\s]/g, "");
  return labels.find((label) => plain(label) === plain(spelling));
}

export function adapt(given: Mib = shipped): JtecMib {
  const tables = Object.entries(shipped.tables).map(([name, known]) => {
    const table = given.tables[name] ?? throwMissing(name);
    return [name, { ...table, columns: adaptAll(table.columns, known.columns) }] as const;
  });
  for (const name of Object.keys(shipped.notifications)) {
    if (!given.notifications[name]) throwMissing(name);
  }
  const scalars = adaptAll(given.scalars, shipped.scalars);
  const bits = scalars.jmoMmMgrCfgNotifications!;
  scalars.jmoMmMgrCfgNotifications = { ...bits, labels: withCombinations(bits.labels!) };
  return { ...given, scalars, tables: Object.fromEntries(tables) } as JtecMib;
}

function throwMissing(what: string): never {
  throw new TypeError(`expected bindings of ${shipped.name}, but these lack ${what}`);
}

function adaptAll(given: Descriptors, known: Descriptors): Record<string, Descriptor> {
  const objects = Object.entries(known).map(([name, { form, labels }]) => {
    const object = given[name] ?? throwMissing(name);
    const { defval = EXTRA_DEFAULTS[name] } = object;
    const adapted = { ...object, form, defval };
    return [name, labels ? normalizeLabels(name, adapted, Object.keys(labels)) : adapted] as const;
  });
  return Object.fromEntries(objects);
}

function normalizeLabels(name: string, object: Descriptor, known: readonly string[]): Descriptor {
  const spell = (label: string): string => findLabel(known, label) ?? label;
  const labels = Object.fromEntries(
    Object.entries(object.labels ?? {}).map(([label, number]) => [spell(label), number]),
  );
  const missing = known.find((label) => !(label in labels) && !OPTIONAL_LABELS.includes(label));
  if (missing) throwMissing(`the label "${missing}" of ${name}`);
  const { defval } = object;
  return { ...object, labels, defval: typeof defval === "string" ? spell(defval) : defval };
}

/** Gives each sum of bits a label, so that the agent accepts it. */
function withCombinations(labels: Labels): Labels {
  const sums: [string, number][] = [];
  for (const [label, bit] of Object.entries(labels).filter(([, bit]) => bit !== 0)) {
    const joined = sums.map(([name, sum]): [string, number] => [`${name}+${label}`, sum | bit]);
    sums.push([label, bit], ...joined);
  }
  return { ...labels, ...Object.fromEntries(sums) };
}

/** Cuts a text that is too long for its object, and limits a number to its maximum. */
export function fit<Value>({ size, range }: Descriptor, value: Value): Value {
  const most = (size ?? range)?.at(-1)?.[1];
  if (most === undefined) return value;
  if (typeof value === "number") return Math.min(value, most) as Value;
  if (typeof value !== "string" || Buffer.byteLength(value) <= most) return value;
  return truncateUtf8(value, most) as Value;
}
