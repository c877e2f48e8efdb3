// The views that communities, users and targets name.
import { type SettingsIssue, settingsError } from "../../support/settings.js";
import { type Oid, parseOid, startsWith } from "../ber/oid.js";
import type { ViewConfig } from "../config/access.js";
import { parseViewEntry, type ViewEntry } from "../config/view-entries.js";
import { EVERYTHING, type Family, NOTHING, View } from "./view.js";

/** The tables of users, communities, access rules and targets. */
const GUARDED = [
  "1.3.6.1.6.3.12.1.2", // snmpTargetAddrTable
  "1.3.6.1.6.3.12.1.3", // snmpTargetParamsTable
  "1.3.6.1.6.3.13.1", // snmpNotifyObjects
  "1.3.6.1.6.3.15.1.2", // usmUser
  "1.3.6.1.6.3.16.1", // vacmMIBObjects
  "1.3.6.1.6.3.18.1.1", // snmpCommunityTable
  "1.3.6.1.6.3.18.1.2", // snmpTargetAddrExtTable
].map(parseOid);

/** usmDHUserKeyTable, which is served only where managers may write these tables. */
const DH_TABLE = parseOid("1.3.6.1.3.101.1.1.2");

/** nlmLog holds copies of values, which a view narrower than `all` may be meant to hide. */
const LOG = parseOid("1.3.6.1.2.1.92.1.3");

/** The length of the OID of a table's module: beneath experimental, or snmpModules or mib-2. */
const moduleArcsOf = (table: Oid): number => (table === DH_TABLE ? 6 : 7);

/** A wide `include` such as 1.3.6.1 does not bring in a guarded table: it or its module must be named. */
function guardedView(families: readonly Family[], guarded: readonly Oid[]): View {
  const inclusions = families.filter(({ included }) => included);
  const wanted = new View(inclusions);
  const isNamed = (table: Oid): boolean =>
    inclusions.some(
      ({ subtree }) => subtree.length >= moduleArcsOf(table) && startsWith(table, subtree),
    );
  const hidden = guarded.filter((table) => wanted.includes(table) && !isNamed(table));
  return new View([...families, ...hidden.map((subtree) => ({ subtree, included: false }))]);
}

const WHOLE_TREE: Family = { subtree: [], included: true };

function guarding(tables: readonly Oid[]) {
  const all = guardedView([WHOLE_TREE], tables);
  const builtIn = new Map(Object.entries({ all, admin: EVERYTHING, none: NOTHING }));
  return { inOwnViews: [...tables, LOG], builtIn: builtIn as ReadonlyMap<string, View> };
}

const WHILE_READ_ONLY = guarding(GUARDED);
const WHILE_WRITABLE = guarding([...GUARDED, DH_TABLE]);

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
  /** Looks up those that managers have made. */
  others: ((name: string) => View | undefined) | undefined;
  /** The built-in ones and the configuration's, which show nothing until `resolve`. */
  configured: ReadonlyMap<string, View>;
  readonly #guard: typeof WHILE_READ_ONLY;

  constructor(
    private readonly config: Readonly<Record<string, ViewConfig>>,
    areTablesWritable = false,
  ) {
    this.#guard = areTablesWritable ? WHILE_WRITABLE : WHILE_READ_ONLY;
    this.configured = this.#withBuiltIn(Object.keys(config).map((name) => [name, NOTHING]));
  }

  /** RFC 3415 section 3.2 step 5a: a view that does not exist holds nothing. */
  get(name: string): View {
    return this.configured.get(name) ?? this.others?.(name) ?? NOTHING;
  }

  /** Throws if a name matches nothing, since a misspelt exclusion would expose what it should hide. */
  resolve(lookUp: () => NameLookup): void {
    let names: NameLookup | undefined;
    const issues: SettingsIssue[] = [];
    const familiesOf = (view: string, key: "include" | "exclude"): Family[] | undefined =>
      this.config[view]![key]?.flatMap((text, at) => {
        const entry = parseViewEntry(text)!;
        if (entry.name === undefined) return familyOf([], entry, key === "include");
        const roots = (names ??= lookUp()).find(entry.name);
        if (roots.length === 0) {
          issues.push({ path: ["views", view, key, at], message: names.unknown(entry.name) });
        }
        return roots.map((root) => familyOf(root, entry, key === "include"));
      });

    const resolved = Object.keys(this.config).map((name): [string, View] => {
      const included = familiesOf(name, "include") ?? [WHOLE_TREE];
      const excluded = familiesOf(name, "exclude") ?? [];
      return [name, guardedView([...included, ...excluded], this.#guard.inOwnViews)];
    });
    if (issues.length > 0) throw settingsError(issues, () => "");
    this.configured = this.#withBuiltIn(resolved);
  }

  #withBuiltIn(own: readonly [string, View][]): ReadonlyMap<string, View> {
    const { builtIn } = this.#guard;
    return own.length > 0 ? new Map([...builtIn, ...own]) : builtIn;
  }
}
