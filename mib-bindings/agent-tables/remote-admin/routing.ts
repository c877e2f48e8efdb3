// Derives the notification targets (RFC 3413 section 5, RFC 3584 section 5.2.3) and the allowed
// sources of communities (RFC 3584 section 5.3) from the tables' rows.
import { isUtf8 } from "node:buffer";
import { LONGEST_INFORM_TIMEOUT } from "../../../agent/config/limits.js";
import { type Address, formatAddress, type Peer, unmapped } from "../../../agent/base/address.js";
import { Level } from "../../../agent/message/v3-message.js";
import type { Policy, Target } from "../../../agent/policy.js";
import type { SendingUser, User } from "../../../agent/security/users.js";
import { SecurityModel } from "../../../agent/security/vacm.js";
import { groupBy } from "../../../support/group-by.js";
import { addressAt, endpoint, isSameDomain } from "../endpoint.js";
import { LEVELS } from "../rows.js";
import type { ViewFamilies } from "./view-families.js";
import {
  type AddressRow,
  type CommunityRow,
  type NotifyRow,
  type ParamsRow,
  type ProfileRow,
  tagsIn,
  versionFor,
} from "./target-rules.js";

export interface ActiveRows {
  readonly addresses: readonly AddressRow[];
  readonly params: readonly ParamsRow[];
  readonly notifies: readonly NotifyRow[];
  readonly profiles: readonly ProfileRow[];
  readonly communities: readonly CommunityRow[];
}

/** Rebuilt after any change. */
export class Routing {
  readonly #tagged: ReadonlyMap<string, readonly AddressRow[]>;
  #targets: Target[] | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly rows: ActiveRows,
    private readonly filters: ViewFamilies,
  ) {
    this.#tagged = groupBy(rows.addresses, (row) => [
      ...new Set(tagsIn(row.snmpTargetAddrTagList)),
    ]);
  }

  /** The largest message that a peer takes, if it is at one of a tag's addresses. */
  maxSizeAt(tag: string, { address, port }: Peer): number | undefined {
    const { domain, octets } = endpoint(unmapped(address), port);
    const found = this.#tagged.get(tag)?.find((row) => {
      const { snmpTargetAddrTAddress: wanted, snmpTargetAddrTMask: mask } = row;
      const agrees = (byte: number, at: number): boolean =>
        ((byte ^ octets[at]!) & (mask[at] ?? 0xff)) === 0;
      const isAlike = isSameDomain(domain, row.snmpTargetAddrTDomain);
      return isAlike && wanted.length === octets.length && wanted.every(agrees);
    });
    return found && (found.snmpTargetAddrMMS || Infinity);
  }

  /** The targets that involve a manager's row. The policy has the configured ones. */
  get targets(): readonly Target[] {
    if (this.#targets) return this.#targets;
    const { rows } = this;
    const params = new Map(rows.params.map((row) => [row.snmpTargetParamsName, row]));
    const profiles = new Map(rows.profiles.map((row) => [row.snmpTargetParamsName, row]));
    const communities = groupBy(rows.communities, (row) => [
      this.#resolve(row.snmpCommunitySecurityName),
    ]);
    return (this.#targets = rows.notifies.flatMap((notify) =>
      (this.#tagged.get(notify.snmpNotifyTag) ?? []).flatMap((row) => {
        const parameters = params.get(row.snmpTargetAddrParams);
        const storage = [notify.snmpNotifyStorageType, row.snmpTargetAddrStorageType];
        const address = addressAt(row.snmpTargetAddrTDomain, row.snmpTargetAddrTAddress);
        if (!parameters || !address?.port || storage.every((type) => type === "readOnly"))
          return [];
        const version = versionFor(parameters.snmpTargetParamsMPModel)!;
        const profile = profiles.get(row.snmpTargetAddrParams)?.snmpNotifyFilterProfileName;
        const common = {
          label: row.snmpTargetAddrName,
          address: formatAddress(address),
          version,
          type: version === "1" ? "trap" : notify.snmpNotifyType,
          timeout: Math.min(Math.max(row.snmpTargetAddrTimeout * 10, 1), LONGEST_INFORM_TIMEOUT),
          retries: row.snmpTargetAddrRetryCount,
          filter: profile === undefined ? undefined : this.#filter(profile),
        };
        const named = communities.get(this.#resolve(parameters.snmpTargetParamsSecurityName)) ?? [];
        const senders =
          version === "3"
            ? this.#byUser(parameters)
            : this.#byCommunity(parameters, named, address);
        return senders.map((sender) => ({ ...common, ...sender }));
      }),
    ));
  }

  #filter(profile: string): Target["filter"] {
    return this.policy.views.configured.get(profile) ?? this.filters.view(profile);
  }

  #byUser(parameters: ParamsRow): Pick<Target, "user" | "sendingUser" | "viewIn">[] {
    const user = this.policy.users.named(parameters.snmpTargetParamsSecurityName);
    const level = LEVELS[parameters.snmpTargetParamsSecurityLevel];
    if (!user || user.level < level) return [];
    const viewIn = (context: string): string | undefined => this.#notifyView(parameters, context);
    return [{ user: user.config.name, sendingUser: userAtLevel(level, user), viewIn }];
  }

  /** One for each context: the first community of that context that may be sent to the address. */
  #byCommunity(
    parameters: ParamsRow,
    communities: readonly CommunityRow[],
    { host, port }: Address,
  ): Pick<Target, "community" | "sendingUser" | "viewIn">[] {
    const usable = communities.filter(
      ({ snmpCommunityName: name, snmpCommunityTransportTag: tag }) =>
        isUtf8(name) && (tag === "" || this.maxSizeAt(tag, { address: host, port })),
    );
    return [...groupBy(usable, (row) => [row.snmpCommunityContextName])].map(([own, [first]]) => ({
      community: Buffer.from(first!.snmpCommunityName).toString(),
      sendingUser: undefined,
      viewIn: (context) => (context === own ? this.#notifyView(parameters, context) : undefined),
    }));
  }

  #notifyView(row: ParamsRow, context: string): string | undefined {
    const { snmpTargetParamsSecurityModel: model, snmpTargetParamsSecurityName: name } = row;
    const level = LEVELS[row.snmpTargetParamsSecurityLevel];
    const securityName = model === SecurityModel.Usm ? name : this.#resolve(name);
    return this.policy.vacm.accessOf(model, securityName, level, context)?.notify;
  }

  #resolve(name: string): string {
    return this.policy.resolveSecurityName(name).securityName;
  }
}

function userAtLevel(level: number, { config, keys }: User): SendingUser {
  const cut = <Auth, Priv>({ auth, priv }: { auth?: Auth; priv?: Priv }) => ({
    auth: level === Level.NoAuthNoPriv ? undefined : auth,
    priv: level === Level.AuthPriv ? priv : undefined,
  });
  return {
    config: { name: config.name, ...cut(config) },
    keys: { userName: keys.userName, ...cut(keys) },
  };
}
