import { InputError } from "../support/errors.js";
import { type SettingsIssue, settingsError } from "../support/settings.js";
import { entryIssues } from "./config/access-rules.js";
import type { AccessConfig, CommunityConfig, TargetConfig, UserConfig } from "./config/access.js";
import type { BerReader } from "./ber/reader.js";
import type { Dispatcher } from "./dispatcher.js";
import { formatAddress, parseAddress, type Peer } from "./base/address.js";
import type { Registry } from "./handlers/registry.js";
import { ServedNames } from "./handlers/served-names.js";
import { CountedLabels, StableLabels } from "./labels.js";
import { Version } from "./message/community-message.js";
import type { Notification } from "./message/notification.js";
import type { TargetDirectory } from "./notify/notifier.js";
import { Policy, type Target } from "./policy.js";
import type { AcceptedMessage, MessageModel } from "./security/message-model.js";
import { checkProtocols, unavailableProtocols } from "./security/availability.js";
import { Identity, type IdentityRecord } from "./security/identity.js";
import type { SendingUser } from "./security/users.js";
import { Views } from "./security/views.js";
import type { Store } from "./state/store.js";

/** What managers have written to the tables, where `remoteAdmin` lets them. */
export interface RemoteRows {
  readonly targets: readonly Target[];
  /** Loads the rows from the store, once the engine ID is final. */
  restore(): void;
  /** Applies the rows to a policy that is new, or whose configuration has changed. */
  applyTo(policy: Policy): void;
}

/** Manages an engine's communities, users, views and targets. Changes apply to the next message. */
export class Administration implements TargetDirectory, MessageModel {
  readonly identity: Identity;
  /** Called after each change of the configuration. */
  onChange: (() => void) | undefined;
  /** Called as the engine starts, before the views' names are looked up. */
  onStart: (() => Promise<RemoteRows>) | undefined;
  /** The last complete configuration, without later additions and removals. */
  #config: AccessConfig;
  #views: Views;
  #policy: Policy | undefined;
  #remoteRows: RemoteRows | undefined;
  #areRowsApplied = true;
  #hasStarted = false;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly registry: Registry,
    private readonly initial: AccessConfig & { readonly remoteAdmin?: boolean },
  ) {
    this.identity = new Identity(initial.engineId);
    this.#config = initial;
    this.#views = new Views(initial.views, initial.remoteAdmin);
    for (const version of Object.values(Version)) dispatcher.models[version] = this;
  }

  /** Built at first use, to save memory in simulated devices that get no requests. */
  get policy(): Policy {
    const policy = this.#configured;
    if (!this.#areRowsApplied) {
      this.#areRowsApplied = true;
      this.#remoteRows?.applyTo(policy);
    }
    return policy;
  }

  get targets(): readonly Target[] {
    if (!this.#policy && this.#config.targets.length === 0 && !this.#remoteRows) return [];
    return this.policy.targets.concat(this.#remoteRows?.targets ?? []);
  }

  processIncoming(
    reader: BerReader,
    version: number,
    peer: Peer,
  ): AcceptedMessage | Buffer | undefined {
    const { usm, communities } = this.policy;
    return version === Version.V3
      ? usm.processIncoming(reader, version, peer)
      : communities.processIncoming(reader, version, peer);
  }

  /** Looks up the views' names and raises boots. It must resolve before the first message comes. */
  async start(): Promise<void> {
    const remoteRows = await this.onStart?.();
    checkProtocols(this.#policy?.users.configured ?? this.#config.users);
    this.#views.resolve(this.#names);
    this.#hasStarted = true;
    await this.raiseBoots();
    if (!remoteRows) return;
    remoteRows.restore();
    this.#remoteRows = remoteRows;
    remoteRows.applyTo(this.#configured);
  }

  /** With a store, the new boots are on disk when it resolves. */
  raiseBoots(): Promise<void> {
    const { store } = this.dispatcher.engine;
    return this.identity.start(store && identityRecordIn(store));
  }

  /** Replaces all views, communities, users and targets, or throws and changes nothing. */
  replace(config: AccessConfig): void {
    const views = new Views(config.views, this.initial.remoteAdmin);
    if (this.#hasStarted) {
      checkProtocols(config.users);
      views.resolve(this.#names);
    }
    [this.#config, this.#views, this.#policy] = [config, views, undefined];
    this.#changed();
  }

  addCommunity(community: CommunityConfig): void {
    // Only an entry with the same name, for any source or for the same ones, can conflict with it.
    const sameName = this.#configured
      .communitiesNamed(community.name)
      .map(({ configured }) => configured!)
      .filter(({ from }) => !from || from[0] === community.from?.[0]);
    this.#check("addCommunity", { communities: [...sameName, community] });
    this.#configured.addCommunity(community);
    this.#changed();
  }

  removeCommunity(name: string): boolean {
    return this.#changed(this.#configured.removeCommunity(name));
  }

  addUser(user: UserConfig): void {
    const users = [...this.#usersNamed(user.name), user];
    this.#check("addUser", { users }, this.#hasStarted ? unavailableProtocols(user) : []);
    this.#configured.addUser(user);
    this.#changed();
  }

  removeUser(name: string): boolean {
    const target = this.#configured.targets.find(({ user }) => user === name);
    if (target) throw new InputError(`removeUser: first remove its target ${target.address}`);
    return this.#changed(this.#configured.removeUser(name));
  }

  addTarget(target: TargetConfig): void {
    this.#check("addTarget", { users: this.#usersNamed(target.user), targets: [target] });
    this.#configured.addTarget(target);
    this.#changed();
  }

  removeTarget(address: string): boolean {
    const wanted = canonical(address);
    const isGone = (target: Target): boolean => canonical(target.address) === wanted;
    return this.#changed(this.#configured.removeTargets(isGone));
  }

  /** RFC 3413 section 3.3 steps 1 to 3. */
  mayReceive(target: Target, { oid, varbinds, context, community }: Notification): boolean {
    if (community !== undefined && (target.community ?? community) !== community) return false;
    const { filter } = target;
    if (filter && (!filter.includes(oid) || varbinds.some((each) => filter.excludes(each.oid)))) {
      return false;
    }
    const view = this.policy.views.get(target.viewIn(context) ?? "none");
    return view.includes(oid) && varbinds.every((varbind) => view.includes(varbind.oid));
  }

  userOf({ sendingUser: author }: Target): SendingUser | undefined {
    return author;
  }

  /** The policy, which may still lack managers' rows. */
  get #configured(): Policy {
    if (this.#policy) return this.#policy;
    const labels = this.initial.remoteAdmin ? new StableLabels() : new CountedLabels();
    const policy = new Policy(this.dispatcher.engine, this.identity, this.#views, labels);
    for (const community of this.#config.communities) policy.addCommunity(community);
    for (const user of this.#config.users) policy.addUser(user);
    for (const target of this.#config.targets) policy.addTarget(target);
    return (this.#policy = policy);
  }

  /** Validates a new entry, together with the entries that it refers to. */
  #check(subject: string, part: Partial<AccessConfig>, more: Iterable<SettingsIssue> = []): void {
    const config = { ...this.initial, communities: [], users: [], targets: [], ...part };
    const issues = [...entryIssues(config, this.#views.configured)];
    const within = issues.map(({ path, message }) => ({ path: path.slice(2), message }));
    within.push(...Array.from(more, ({ path, message }) => ({ path: [...path], message })));
    if (within.length > 0) throw settingsError(within, () => subject);
  }

  #usersNamed(name: string | undefined): UserConfig[] {
    const config = name === undefined ? undefined : this.#configured.users.named(name)?.configured;
    return config ? [config] : [];
  }

  #changed(hasChanged = true): boolean {
    if (!hasChanged) return false;
    // Deferred, so that a user who is removed and added again in one tick keeps its changed keys.
    if (this.#remoteRows && this.#areRowsApplied) {
      this.#areRowsApplied = false;
      queueMicrotask(() => this.policy);
    }
    this.onChange?.();
    return true;
  }

  readonly #names = (): ServedNames =>
    new ServedNames([...this.registry.instances].map(({ shape }) => shape));
}

function identityRecordIn(store: Store): IdentityRecord {
  const [section, key] = ["engine", "identity"];
  return {
    stored: store.section(section)?.get(key),
    write: (identity) => store.write([{ section, key, update: () => identity }]),
  };
}

function canonical(text: string): string {
  const address = parseAddress(text);
  return address ? formatAddress(address).toLowerCase() : text;
}
