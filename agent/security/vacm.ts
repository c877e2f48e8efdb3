// The view-based access control model (RFC 3415).
import type { Principal } from "./message-model.js";
import type { User } from "./users.js";
import type { View } from "./view.js";
import type { Views } from "./views.js";

/** RFC 3411, SnmpSecurityModel. */
export const SecurityModel = { Any: 0, V1: 1, V2c: 2, Usm: 3 } as const;

/** An active row of vacmSecurityToGroupTable. */
export interface GroupMember {
  readonly model: number;
  readonly securityName: string;
  readonly group: string;
  readonly isConfigured: boolean;
}

/** An active row of vacmAccessTable. `level` is a `Level`, and the last three name views. */
export interface Access {
  readonly group: string;
  readonly contextPrefix: string;
  readonly model: number;
  readonly level: number;
  readonly isPrefix: boolean;
  readonly isConfigured: boolean;
  readonly read: string;
  readonly write: string;
  readonly notify: string;
}

/** Adjusts views when remote administration is on. `user` is set only at authPriv. */
export interface ViewAdjuster {
  read(view: View, user: User | undefined, writable: View): View;
  write(view: View, user: User | undefined): View;
}

const NONE: readonly never[] = [];

export class Vacm {
  adjuster: ViewAdjuster | undefined;
  readonly #members = new Map<string, readonly GroupMember[]>();
  readonly #groups = new Map<string, readonly Access[]>();

  constructor(readonly views: Views) {}

  get members(): GroupMember[] {
    return [...this.#members.values()].flat();
  }

  get accesses(): Access[] {
    return [...this.#groups.values()].flat();
  }

  member(model: number, securityName: string): GroupMember | undefined {
    for (const member of this.#members.get(securityName) ?? NONE) {
      if (member.model === model) return member;
    }
    return undefined;
  }

  group(name: string): readonly Access[] {
    return this.#groups.get(name) ?? NONE;
  }

  addMember(member: GroupMember): void {
    replace(this.#members, member.securityName, ({ model }) => model === member.model, member);
  }

  removeMember({ model, securityName }: Pick<GroupMember, "model" | "securityName">): void {
    replace(this.#members, securityName, (member) => member.model === model);
  }

  grant(access: Access): void {
    replace(this.#groups, access.group, (other) => isSameRow(other, access), access);
  }

  revoke(access: Access): void {
    replace(this.#groups, access.group, (other) => isSameRow(other, access));
  }

  removeGroup(group: string): void {
    this.#groups.delete(group);
  }

  /** Section 3.2 steps 2 and 3. */
  accessOf(
    model: number,
    securityName: string,
    level: number,
    context: string,
  ): Access | undefined {
    const member = this.member(model, securityName);
    let best: Access | undefined;
    for (const access of member ? this.group(member.group) : NONE) {
      const { contextPrefix, isPrefix } = access;
      if (access.level > level) continue;
      if (access.model !== model && access.model !== SecurityModel.Any) continue;
      if (contextPrefix !== context && !(isPrefix && context.startsWith(contextPrefix))) continue;
      if (!best || preference(access, best) > 0) best = access;
    }
    return best;
  }
}

/** vacmAccessTable's steps 2a to 2d. A prefix that is the whole context is also the longest. */
function preference(a: Access, b: Access): number {
  return a.model - b.model || a.contextPrefix.length - b.contextPrefix.length || a.level - b.level;
}

function isSameRow(a: Access, b: Access): boolean {
  return a.contextPrefix === b.contextPrefix && a.model === b.model && a.level === b.level;
}

function replace<Item>(
  lists: Map<string, readonly Item[]>,
  key: string,
  isOld: (item: Item) => boolean,
  ...added: Item[]
): void {
  const list = (lists.get(key) ?? NONE).filter((item) => !isOld(item)).concat(added);
  if (list.length > 0) lists.set(key, list);
  else lists.delete(key);
}

/** Section 3.2 steps 4 and 5, for one request. */
export class AccessRights implements Principal {
  constructor(
    private readonly vacm: Vacm,
    private readonly access: Access,
    readonly securityName: string,
    readonly authenticatedAs: Principal["authenticatedAs"],
    readonly user?: string,
    private readonly authPrivUser?: User,
  ) {}

  get read(): View {
    const { views, adjuster: amendment } = this.vacm;
    const view = views.get(this.access.read);
    return amendment?.read(view, this.authPrivUser, views.get(this.access.write)) ?? view;
  }

  get write(): View {
    const view = this.vacm.views.get(this.access.write);
    return this.vacm.adjuster?.write(view, this.authPrivUser) ?? view;
  }
}
