// The views that communities, users and targets name.
import { type Fault, faultsError } from "../../support/settings.js";
import { type Oid, parseOid, startsWith } from "../ber/oid.js";
import type { ViewConfig } from "../config/access.js";
import { parseViewEntry, type ViewEntry } from "../config/view-entries.js";
import { EVERYTHING, type Family, NOTHING, View } from "./view.js";

/** The tables that say who may ask what, and where notifications go. */
const GUARDED = [
  "1.3.6.1.6.3.12.1.2", // snmpTargetAddrTable
  "1.3.6.1.6.3.12.1.3", // snmpTargetParamsTable
  "1.3.6.1.6.3.13.1", // snmpNotifyObjects
  "1.3.6.1.6.3.15.1.2", // usmUser
  "1.3.6.1.6.3.16.1", // vacmMIBObjects
  "1.3.6.1.6.3.18.1.1", // snmpCommunityTable
  "1.3.6.1.6.3.18.1.2", // snmpTargetAddrExtTable
].map(parseOid);

/** nlmLog holds copies of values, which a view narrower than `all` may be meant to hide. */
const GUARDED_IN_OWN_VIEWS = [...GUARDED, parseOid("1.3.6.1.2.1.92.1.3")];

/** The length of the OID of a module beneath snmpModules or mib-2. */
const MODULE_ARCS = 7;

/** A wide `include` such as 1.3.6.1 does not bring in a guarded table: it or its module must be named. */
function guardedView(families: readonly Family[], guarded: readonly Oid[]): View {
  const inclusions = families.filter(({ included }) => included);
  const wanted = new View(inclusions);
  const isNamed = (table: Oid): boolean =>
    inclusions.some(({ subtree }) => subtree.length >= MODULE_ARCS && startsWith(table, subtree));
  const hidden = guarded.filter((table) => wanted.includes(table) && !isNamed(table));
  return new View([...families, ...hidden.map((subtree) => ({ subtree, included: false }))]);
}

const WHOLE_TREE: Family = { subtree: [], included: true };

/** Those who name a view hold this, since its names can be looked up only once modules are served. */
export interface NamedView {
  readonly name: string;
  view: View;
}

const BUILT_IN: readonly NamedView[] = [
  { name: "all", view: guardedView([WHOLE_TREE], GUARDED) },
  { name: "admin", view: EVERYTHING },
  { name: "none", view: NOTHING },
];

function familyOf(root: Oid, { arcs }: ViewEntry, included: boolean): Family {
  const subtree = [...root, ...arcs.map((arc) => arc ?? 0)];
  const wildcards = arcs.flatMap((arc, at) => (arc === null ? root.length + at : []));
  return { subtree, wildcards, included };
}

/** What the names in views stand for. */
export interface NameLookup {
  find(name: string): Oid[];
  /** The message for a name that stands for nothing. */
  unknown(name: string): string;
}

export class Views {
  /** Each of the configured ones shows nothing until `resolve`. */
  readonly list: readonly NamedView[];

  constructor(readonly config: Readonly<Record<string, ViewConfig>>) {
    this.list = [...BUILT_IN, ...Object.keys(config).map((name) => ({ name, view: NOTHING }))];
  }

  /** The configuration's rules have made sure that there is one. */
  get(name: string): NamedView {
    return this.list.find((view) => view.name === name)!;
  }

  /** Throws if a name matches nothing, since a misspelt exclusion would expose what it should hide. */
  resolve(lookUp: () => NameLookup): void {
    let names: NameLookup | undefined;
    const faults: Fault[] = [];
    const familiesOf = (view: string, key: "include" | "exclude"): Family[] | undefined =>
      this.config[view]![key]?.flatMap((text, at) => {
        const entry = parseViewEntry(text)!;
        if (entry.name === undefined) return familyOf([], entry, key === "include");
        const roots = (names ??= lookUp()).find(entry.name);
        if (roots.length === 0) {
          faults.push({ path: ["views", view, key, at], message: names.unknown(entry.name) });
        }
        return roots.map((root) => familyOf(root, entry, key === "include"));
      });

    const resolved = Object.keys(this.config).map((name) => {
      const included = familiesOf(name, "include") ?? [WHOLE_TREE];
      const excluded = familiesOf(name, "exclude") ?? [];
      return { name, view: guardedView([...included, ...excluded], GUARDED_IN_OWN_VIEWS) };
    });
    if (faults.length > 0) throw faultsError(faults, () => "");
    for (const { name, view } of resolved) this.get(name).view = view;
  }
}

/** What a community or a user may see. */
export class Rights {
  readonly #read: NamedView;
  readonly #write: NamedView;

  constructor(views: Views, { read, write }: { read: string; write: string }) {
    this.#read = views.get(read);
    this.#write = views.get(write);
  }

  get read(): View {
    return this.#read.view;
  }

  get write(): View {
    return this.#write.view;
  }
}
