// What managers configure: the manager's settings, the profiles and the mappings. The agent keeps
// and stores them.
import { type Agent, type RowChange, SnmpError } from "../../index.js";
import type { JmoMmModGenConfigEntry } from "../generated/jtec-modulemanagement-mib.js";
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

export class Configuration {
  readonly served: ServedJtec;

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

  profile(name: string): Profile | undefined {
    const profile = this.served
      .list("jmoMmModGenConfigTable")
      .find((row) => row.jmoMmModGenCfgName === name && row.jmoMmModGenCfgStatus === "active");
    return profile as Profile | undefined;
  }

  /** Of several, the first that has the card's subtype too, or else the first. */
  mapping({
    address,
    type,
    subType,
  }: Required<Card>): { name: string; profile: string } | undefined {
    const matches = this.served
      .list("jmoMmModGenMappingConfigTable")
      .filter((row) => row.jmoMmModGenMapCfgStatus === "active")
      .filter((row) => row.jmoMmModGenMapCfgType === type)
      .filter((row) => addressOf(row.jmoMmModGenMapCfgAddress!) === address);
    const row = matches.find((row) => row.jmoMmModGenMapCfgSubType === subType) ?? matches[0];
    return row && { name: row.jmoMmModGenMapCfgName!, profile: row.jmoMmModGenMapCfgProfile! };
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
