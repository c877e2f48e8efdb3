// Objects that both the configuration and managers set. The later of the two wins.
import type { Config } from "../../agent/config/schema.js";
import { SCALAR_KEY, sectionName } from "../../agent/handlers/data/kept-object.js";
import type { Store, StoredChange } from "../../agent/state/store.js";

const [SECTION, KEY] = ["engine", "configuration"];

/** Removes what managers wrote to each object whose configured value has changed since the last start. */
export async function discardOverruledWrites(store: Store, config: Config): Promise<void> {
  const { contact, name, location } = config.system;
  const configured = {
    sysContact: contact,
    // Not the host's name, which changes with each container.
    sysName: name ?? null,
    sysLocation: location,
    snmpEnableAuthenTraps: config.authenticationTraps,
  };
  // A folder from an older release has no record, and its values stay.
  const before = (store.section(SECTION)?.get(KEY) ?? configured) as Record<string, unknown>;
  const removals = Object.entries(configured)
    .filter(([object, value]) => before[object] !== value)
    .map(([object]): StoredChange => ({
      section: sectionName("SNMPv2-MIB", object),
      key: SCALAR_KEY,
      update: () => undefined,
    }));
  await store.write([...removals, { section: SECTION, key: KEY, update: () => configured }]);
}
