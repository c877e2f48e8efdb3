// What managers configure: the manager's settings, the profiles and the mappings. The agent keeps
// and stores them.
import type { Agent } from "../../agent/agent.js";
import type { RowChange } from "../../agent/handlers/data/handlers.js";
import { SnmpError } from "../../agent/message/status.js";
import { groupBy } from "../../support/group-by.js";
import type {
  JmoMmModGenConfigEntry,
  JmoMmModGenMappingConfigEntry as Mapping,
} from "../generated/jtec-modulemanagement-mib.js";
import type { JtecMib, ServedJtec } from "./bindings.js";
import { addressOf, type Card } from "./card.js";

export const DEFAULT_PROFILE = "Default";

/** An active profile has every column. */
export type Profile = {
  readonly [Column in keyof JmoMmModGenConfigEntry]-?: NonNullable<JmoMmModGenConfigEntry[Column]>;
};

/** Each object that has a DEFVAL, at that value. */
function defaultsOf(objects: JtecMib["scalars"]): object {
  const defaults = Object.entries(objects).map(([name, { defval }]) => [name, defval] as const);
  return Object.fromEntries(defaults.filter(([, value]) => value !== undefined));
}

function lowestFree(indexes: readonly number[]): number {
  const taken = new Set(indexes);
  let index = 1;
  while (taken.has(index)) index++;
  return index;
}

/** The active rows: profiles by name, and mappings by address in index order. */
interface ActiveRows {
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly mappings: ReadonlyMap<string, readonly Mapping[]>;
}

function readActiveRows(served: ServedJtec): ActiveRows {
  const profiles = new Map<string, Profile>();
  for (const row of served.list("jmoMmModGenConfigTable").reverse()) {
    if (row.jmoMmModGenCfgStatus === "active")
      profiles.set(row.jmoMmModGenCfgName!, row as Profile);
  }
  const mappings = groupBy(served.list("jmoMmModGenMappingConfigTable"), (row) =>
    row.jmoMmModGenMapCfgStatus === "active" ? [addressOf(row.jmoMmModGenMapCfgAddress!)] : [],
  );
  return { profiles, mappings };
}

export class Configuration {
  readonly served: ServedJtec;
  #activeRows: ActiveRows | undefined;

  constructor(agent: Agent, mib: JtecMib) {
    const defaultProfile: JmoMmModGenConfigEntry = {
      ...defaultsOf(mib.tables.jmoMmModGenConfigTable!.columns),
      jmoMmModGenCfgIndex: 1,
      jmoMmModGenCfgName: DEFAULT_PROFILE,
      jmoMmModGenCfgStatus: "active",
    };
    const profiles = () => this.served.list("jmoMmModGenConfigTable");
    const mappings = () => this.served.list("jmoMmModGenMappingConfigTable");
    this.served = agent.serve(mib, {
      ...defaultsOf(mib.scalars),

      jmoMmModGenConfigTable: {
        rows: [defaultProfile],
        statusColumn: "jmoMmModGenCfgStatus",
        storageColumn: "jmoMmModGenCfgStorage",
        required: ["jmoMmModGenCfgName"],
        validate: (change) => checkProfileName(change, profiles()),
      },
      jmoMmModGenConfigTableLength: () => profiles().length,
      jmoMmModGenConfigTableIndex: () =>
        lowestFree(profiles().map((row) => row.jmoMmModGenCfgIndex)),

      jmoMmModGenMappingConfigTable: {
        rows: [],
        statusColumn: "jmoMmModGenMapCfgStatus",
        storageColumn: "jmoMmModGenMapCfgStorage",
        required: ["jmoMmModGenMapCfgAddress", "jmoMmModGenMapCfgType"],
      },
      jmoMmModGenMappingConfigTableLength: () => mappings().length,
      jmoMmModGenMappingConfigTableIndex: () =>
        lowestFree(mappings().map((row) => row.jmoMmModGenMapCfgIndex)),
    });
  }

  /** If several have the name, the first. */
  profile(name: string): Profile | undefined {
    return this.#current().profiles.get(name);
  }

  /** If several match, the first that also has the card's subtype, or else the first. */
  mapping({
    address,
    type,
    subType,
  }: Required<Card>): { name: string; profile: string } | undefined {
    const atAddress = this.#current().mappings.get(address) ?? [];
    const matches = atAddress.filter((row) => row.jmoMmModGenMapCfgType === type);
    const row = matches.find((row) => row.jmoMmModGenMapCfgSubType === subType) ?? matches[0];
    return row && { name: row.jmoMmModGenMapCfgName!, profile: row.jmoMmModGenMapCfgProfile! };
  }

  /** Cards that sign on together share one reading of the tables. */
  #current(): ActiveRows {
    if (!this.#activeRows) queueMicrotask(() => (this.#activeRows = undefined));
    return (this.#activeRows ??= readActiveRows(this.served));
  }
}

/** Mappings find a profile by its name, and a module without a mapping must find "Default". */
function checkProfileName(
  { action, row, previous }: RowChange<JmoMmModGenConfigEntry>,
  profiles: readonly JmoMmModGenConfigEntry[],
): void {
  const name = action === "destroy" ? undefined : row.jmoMmModGenCfgName;
  if (name === previous?.jmoMmModGenCfgName) return;
  if (previous?.jmoMmModGenCfgName === DEFAULT_PROFILE) {
    throw new SnmpError("inconsistentValue", "the default profile must stay");
  }
  if (name !== undefined && profiles.some((other) => other.jmoMmModGenCfgName === name)) {
    throw new SnmpError("inconsistentValue", "another profile has that name");
  }
}
