import { InputError } from "../support/errors.js";
import { faultsError } from "../support/settings.js";
import { accessFaults } from "./config/access-rules.js";
import type { AccessConfig, CommunityConfig, TargetConfig, UserConfig } from "./config/access.js";
import type { Dispatcher } from "./dispatcher.js";
import { formatAddress, parseAddress } from "./ground/address.js";
import type { Registry } from "./handlers/registry.js";
import { ServedNames } from "./handlers/served-names.js";
import { Version } from "./message/community-message.js";
import type { Notification } from "./message/notification.js";
import type { Addressees } from "./notify/notifier.js";
import { CommunityModel } from "./security/communities.js";
import { Identity, type IdentityRecord } from "./security/identity.js";
import { type Author, Users } from "./security/users.js";
import { UserModel } from "./security/usm.js";
import { type NamedView, Views } from "./security/views.js";
import type { Store } from "./state/store.js";

/** Who may ask an engine what, and who is told. A change holds from the next message on. */
export class Administration implements Addressees {
  readonly identity: Identity;
  /** Called after each change. */
  onChange: (() => void) | undefined;
  views!: Views;
  communities!: CommunityModel;
  users!: Users;
  targets: readonly TargetConfig[] = [];
  readonly #lasting: Pick<AccessConfig, "engineId" | "state">;
  #hasStarted = false;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly registry: Registry,
    config: AccessConfig,
  ) {
    this.identity = new Identity(config.engineId);
    this.#lasting = { engineId: config.engineId, state: config.state };
    this.#install(config, new Views(config.views));
  }

  /** Looks up the views' names and raises boots. It must resolve before the first message comes. */
  async start(): Promise<void> {
    this.views.resolve(this.#names);
    this.#hasStarted = true;
    await this.raiseBoots();
  }

  /** With a store, the new boots are on disk when it resolves. */
  raiseBoots(): Promise<void> {
    const { store } = this.dispatcher.engine;
    return this.identity.start(store && identityRecordIn(store));
  }

  /** Takes all of the views, communities, users and targets, or throws and takes none. */
  replace(config: AccessConfig): void {
    const views = new Views(config.views);
    if (this.#hasStarted) views.resolve(this.#names);
    this.#install(config, views);
    this.onChange?.();
  }

  addCommunity(community: CommunityConfig): void {
    const namesakes = this.communities.named(community.name);
    this.#check("addCommunity", { communities: [...namesakes, community] });
    this.communities.add(community);
    this.onChange?.();
  }

  removeCommunity(name: string): boolean {
    return this.#changedIf(this.communities.remove(name));
  }

  addUser(user: UserConfig): void {
    this.#check("addUser", { users: [...this.#usersNamed(user.name), user] });
    this.users.add(user);
    this.onChange?.();
  }

  removeUser(name: string): boolean {
    const target = this.targets.find(({ user }) => user === name);
    if (target) throw new InputError(`removeUser: first remove its target ${target.address}`);
    return this.#changedIf(this.users.remove(name));
  }

  addTarget(target: TargetConfig): void {
    this.#check("addTarget", { users: this.#usersNamed(target.user), targets: [target] });
    this.targets = [...this.targets, target];
    this.onChange?.();
  }

  removeTarget(address: string): boolean {
    const before = this.targets;
    this.targets = before.filter((target) => canonical(target.address) !== canonical(address));
    return this.#changedIf(this.targets.length < before.length);
  }

  /** The user or community in whose name a target is sent to. A community need not be one of ours. */
  principalOf({ user, community }: TargetConfig): UserConfig | CommunityConfig | undefined {
    return community === undefined
      ? this.#usersNamed(user)[0]
      : this.communities.named(community)[0];
  }

  notifyViewOf(target: TargetConfig): NamedView {
    return this.views.get(target.notify ?? this.principalOf(target)?.notify ?? "all");
  }

  /** RFC 3413 section 3.3 steps 2 and 3: its own OID and all that it carries must be in view. */
  maySee(target: TargetConfig, { oid, varbinds, context }: Notification): boolean {
    const principal = this.principalOf(target);
    // A community has the default context without asking for it, and a user only by name.
    const only = target.user === undefined && !principal?.context ? undefined : principal?.context;
    if ((only ?? context) !== context) return false;
    const { view } = this.notifyViewOf(target);
    return view.includes(oid) && varbinds.every((varbind) => view.includes(varbind.oid));
  }

  authorOf({ user }: TargetConfig): Author | undefined {
    return user === undefined ? undefined : this.users.named(user);
  }

  #install({ communities, users, targets }: AccessConfig, views: Views): void {
    const { identity } = this;
    const { engine, models } = this.dispatcher;
    this.views = views;
    this.communities = new CommunityModel(engine, views);
    for (const community of communities) this.communities.add(community);
    this.users = new Users(views, identity);
    for (const user of users) this.users.add(user);
    this.targets = targets;
    models[Version.V1] = models[Version.V2c] = this.communities;
    models[Version.V3] = new UserModel(engine, identity, this.users);
  }

  /** Holds an addition, with the entries that it touches, to the rules of a whole configuration. */
  #check(subject: string, part: Partial<AccessConfig>): void {
    const rest = { views: this.views.config, communities: [], users: [], targets: [] };
    const faults = [...accessFaults({ ...this.#lasting, ...rest, ...part })];
    const within = faults.map(({ path, message }) => ({ path: path.slice(2), message }));
    if (within.length > 0) throw faultsError(within, () => subject);
  }

  #usersNamed(name: string | undefined): UserConfig[] {
    const user = name === undefined ? undefined : this.users.named(name);
    return user ? [user.config] : [];
  }

  #changedIf(hasChanged: boolean): boolean {
    if (hasChanged) this.onChange?.();
    return hasChanged;
  }

  readonly #names = (): ServedNames =>
    new ServedNames([...this.registry.bindings].map(({ shape }) => shape));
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
