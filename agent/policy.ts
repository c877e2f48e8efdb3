// What the engine consults: the USM's, VACM's and communities' tables, and the targets. The
// configuration is compiled into them here, and remote administration adds managers' rows.
import type { CommunityConfig, TargetConfig, UserConfig } from "./config/access.js";
import type { Peer } from "./base/address.js";
import { Networks } from "./base/networks.js";
import type { Labels } from "./labels.js";
import { Level } from "./message/v3-message.js";
import { type Community, CommunityModel } from "./security/communities.js";
import type { Identity } from "./security/identity.js";
import { type SendingUser, User, Users } from "./security/users.js";
import { type LocalEngine, UserSecurityModel } from "./security/usm.js";
import { SecurityModel, Vacm } from "./security/vacm.js";
import type { View } from "./security/view.js";
import type { Views } from "./security/views.js";

/** An address with its parameters, as RFC 3413 section 5 selects it. */
export interface Target extends TargetConfig {
  readonly label: string;
  /** Its user, for version 3. */
  readonly sendingUser: SendingUser | undefined;
  /** Its filter profile (section 6). */
  readonly filter?: View | undefined;
  /** The name of its notify view in a context, or undefined if it gets nothing from there. */
  viewIn(context: string): string | undefined;
}

const COMMUNITY_MODELS = [SecurityModel.V1, SecurityModel.V2c];

export class Policy {
  readonly vacm: Vacm;
  readonly users = new Users();
  readonly communities: CommunityModel;
  readonly usm: UserSecurityModel;
  #targets: Target[] = [];
  #communityCount = 0;

  constructor(
    engine: LocalEngine,
    private readonly identity: Identity,
    readonly views: Views,
    readonly labels: Labels,
  ) {
    this.vacm = new Vacm(views);
    this.communities = new CommunityModel(engine, this.vacm);
    this.usm = new UserSecurityModel(engine, identity, this.users, this.vacm);
  }

  /** The configured targets. */
  get targets(): readonly Target[] {
    return this.#targets;
  }

  /** Each community is a group of its own, so it needs a security name of its own. */
  addCommunity(config: CommunityConfig): void {
    const { name, context, from, securityName: given } = config;
    const label = this.labels.take("community", [given ?? name, context, from]);
    // With remoteAdmin the label is a digest of the secret, which must not reach a handler's log.
    const numbered = `community-${++this.#communityCount}`;
    const shownName = given ?? numbered;
    const isFree = (wanted: string): boolean =>
      !this.vacm.member(SecurityModel.V1, wanted)?.isConfigured;
    let securityName = given !== undefined && isFree(given) ? given : label;
    for (let count = 2; !isFree(securityName); count++) securityName = `${label}.${count}`;
    const sources = from && sourcesIn(new Networks(from));
    const entry = { label, securityName, shownName, context, sources, configured: config };
    this.communities.add({ name: Buffer.from(name), ...entry });
    this.#grantAccess(label, securityName, COMMUNITY_MODELS, Level.NoAuthNoPriv, config);
  }

  removeCommunity(name: string): boolean {
    const matches = this.communitiesNamed(name);
    for (const community of matches) {
      this.communities.remove(community);
      this.#revokeAccess(community.securityName, COMMUNITY_MODELS);
    }
    return matches.length > 0;
  }

  /** A community string may be configured more than once, for different sources. */
  communitiesNamed(name: string): Community[] {
    return this.communities.named(Buffer.from(name)).filter(({ configured }) => configured);
  }

  /** Managers' rows may name a configured community that has no `securityName` by its string. */
  resolveSecurityName(name: string): Pick<Community, "securityName" | "shownName"> {
    const isTaken = this.vacm.member(SecurityModel.V1, name)?.isConfigured;
    const candidates = isTaken ? [] : this.communitiesNamed(name);
    const { securityName = name, shownName = name } =
      candidates.find(({ configured }) => configured!.securityName === undefined) ?? {};
    return { securityName, shownName };
  }

  addUser(config: UserConfig): void {
    const user = new User(config, this.identity, config);
    this.users.put(user);
    const label = this.labels.take("user", config.name);
    this.#grantAccess(label, config.name, [SecurityModel.Usm], user.level, config);
  }

  removeUser(name: string): boolean {
    if (!this.users.named(name)?.configured) return false;
    this.users.remove(name);
    this.#revokeAccess(name, [SecurityModel.Usm]);
    return true;
  }

  addTarget(config: TargetConfig): void {
    const { address, type, version, user } = config;
    this.#targets.push({
      ...config,
      label: this.labels.take("target", [address, type, version, user]),
      sendingUser: user === undefined ? undefined : this.users.named(user),
      viewIn: (context) => this.#notifyView(config, context),
    });
  }

  removeTargets(isGone: (target: Target) => boolean): boolean {
    const gone = new Set(this.#targets.filter(isGone));
    for (const { label } of gone) this.labels.release(label);
    this.#targets = this.#targets.filter((target) => !gone.has(target));
    return gone.size > 0;
  }

  /** The user or community in whose name a target is sent to. A community need not be one of ours. */
  principalOf({ user, community }: TargetConfig): UserConfig | CommunityConfig | undefined {
    return community === undefined
      ? this.users.named(user!)?.configured
      : this.communitiesNamed(community)[0]?.configured;
  }

  #notifyView(target: TargetConfig, context: string): string | undefined {
    const { vacm } = this;
    let access;
    if (target.community === undefined) {
      access = vacm.accessOf(SecurityModel.Usm, target.user!, Level.AuthPriv, context);
    } else {
      const [ours] = this.communitiesNamed(target.community);
      if (!ours) return target.notify ?? "all";
      // A community in the default context gets the notifications of all contexts.
      const notifyContext = ours.context && context;
      access = vacm.accessOf(
        SecurityModel.V2c,
        ours.securityName,
        Level.NoAuthNoPriv,
        notifyContext,
      );
    }
    return access && (target.notify ?? access.notify);
  }

  #grantAccess(
    group: string,
    securityName: string,
    models: readonly number[],
    level: number,
    { context, read, write, notify }: UserConfig | CommunityConfig,
  ): void {
    this.vacm.removeGroup(group);
    for (const model of models) {
      const [contextPrefix, isPrefix, isConfigured] = [context ?? "", context === undefined, true];
      this.vacm.addMember({ model, securityName, group, isConfigured });
      const row = {
        group,
        contextPrefix,
        model,
        level,
        isPrefix,
        isConfigured,
        read,
        write,
        notify,
      };
      this.vacm.grant(row);
    }
  }

  #revokeAccess(securityName: string, models: readonly number[]): void {
    const { group } = this.vacm.member(models[0]!, securityName)!;
    for (const model of models) this.vacm.removeMember({ model, securityName });
    this.vacm.removeGroup(group);
    this.labels.release(group);
  }
}

function sourcesIn(networks: Networks): Community["sources"] {
  return ({ address }: Peer) => (networks.has(address) ? Infinity : undefined);
}
