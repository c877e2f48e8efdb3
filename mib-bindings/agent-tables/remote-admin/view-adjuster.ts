// Only a user at authPriv may write the access tables, whatever the views say. Such a user may also
// write the "Own" key change columns of its own row.
import { type Oid, parseOid, startsWith } from "../../../agent/ber/oid.js";
import type { Identity } from "../../../agent/security/identity.js";
import type { User } from "../../../agent/security/users.js";
import type { ViewAdjuster } from "../../../agent/security/vacm.js";
import { type Coverage, View } from "../../../agent/security/view.js";
import { snmpUserBasedSmMib } from "../../generated/snmp-user-based-sm-mib.js";
import { snmpUsmDhObjectsMib } from "../../generated/snmp-usm-dh-objects-mib.js";
import { snmpViewBasedAcmMib } from "../../generated/snmp-view-based-acm-mib.js";
import { isOwnColumn } from "./user-row.js";

const DH_TABLE = snmpUsmDhObjectsMib.tables.usmDHUserKeyTable!;

const ownColumnsOf = ({ columns }: { columns: Record<string, { oid: string }> }): Oid[] =>
  Object.entries(columns).flatMap(([name, { oid }]) => (isOwnColumn(name) ? [parseOid(oid)] : []));

const OWN_DH = ownColumnsOf(DH_TABLE);
const OWN = [...ownColumnsOf(snmpUserBasedSmMib.tables.usmUserTable!), ...OWN_DH];
const DH_PARAMETERS = parseOid(`${snmpUsmDhObjectsMib.scalars.usmDHParameters!.oid}.0`);
/** Objects that must be read before they can be written, and that hold no secret. */
const READ_FIRST = [
  ...Object.values(DH_TABLE.columns),
  snmpUserBasedSmMib.scalars.usmUserSpinLock!,
  snmpViewBasedAcmMib.scalars.vacmViewSpinLock!,
].map(({ oid }) => parseOid(oid));

/** A write view without the `closed` subtrees, whatever its families say. It cannot be walked. */
class RestrictedView extends View {
  constructor(
    private readonly whole: View,
    private readonly closed: readonly Oid[],
  ) {
    super([]);
  }

  override includes(oid: Oid): boolean {
    return this.whole.includes(oid) && !this.closed.some((module) => startsWith(oid, module));
  }

  override coverage(): Coverage {
    return "some";
  }
}

export class AdminViewAdjuster implements ViewAdjuster {
  readonly #reading = new WeakMap<User, { given: View; writable: View; adjusted: View }>();

  constructor(
    private readonly identity: Identity,
    private readonly modules: readonly Oid[],
  ) {}

  /** A Diffie-Hellman exchange starts with a read, and so does the use of a spin lock. */
  read(given: View, user: User | undefined, writable: View): View {
    if (!user) return given;
    let known = this.#reading.get(user);
    if (known?.given !== given || known.writable !== writable) {
      const adjusted = this.#forWriting(given, user, writable);
      this.#reading.set(user, (known = { given, writable, adjusted }));
    }
    return known.adjusted;
  }

  write(given: View, user: User | undefined): View {
    return user ? this.#with(OWN, given, user) : new RestrictedView(given, this.modules);
  }

  /** A view without the parameters of an exchange stays as it is. */
  #forWriting(given: View, user: User, writable: View): View {
    if (!given.includes(DH_PARAMETERS)) return given;
    const more = READ_FIRST.filter(
      (oid) => writable.coverage(oid) === "all" && given.coverage(oid) !== "all",
    ).map((subtree) => ({ subtree, included: true }));
    const wider = more.length > 0 ? new View([...given.families, ...more]) : given;
    return this.#with(OWN_DH, wider, user);
  }

  /** Adds the user's own cells, unless the view excludes the column itself, not just its table. */
  #with(columns: readonly Oid[], given: View, { config }: User): View {
    const { families } = given;
    const { engineId } = this.identity;
    const name = Buffer.from(config.name);
    const cells = columns.flatMap((column) => {
      const subtree = [...column, engineId.length, ...engineId, name.length, ...name];
      if (given.includes(subtree)) return [];
      const specific = new View(families.filter((each) => each.subtree.length >= column.length));
      return specific.excludes(subtree) ? [] : { subtree, included: true };
    });
    return cells.length > 0 ? new View([...families, ...cells]) : given;
  }
}
