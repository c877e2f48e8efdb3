// Compares readings of the interfaces, to find when they changed and which notifications are due.
import type { IfMibNotifications } from "../generated/if-mib.js";
import type { Link, Links } from "./kernel/link.js";

export interface TrackedLink extends Link {
  /** Both are values of sysUpTime; zero means before the agent started. */
  readonly changedAt: number;
  readonly discontinuityAt: number;
}

export interface Transition {
  readonly name: keyof IfMibNotifications;
  readonly link: Link;
  readonly values: IfMibNotifications["linkUp"];
}

/** An interface is in this state when it is created, and again just before it is removed. */
const ABSENT_STATUS: Link["status"] = { admin: "down", oper: "down" };

export class LinkHistory {
  /** When an interface last came or went. */
  tableChangedAt = 0;
  #known: ReadonlyMap<number, TrackedLink> | undefined;
  #wasComplete = false;

  get links(): TrackedLink[] {
    return [...(this.#known?.values() ?? [])];
  }

  /** Adds a reading, and returns the notifications that are due. */
  update({ links, isComplete }: Links, uptime: number): Transition[] {
    const before = this.#known;
    const now = new Map(
      links.map((link) => [link.index, track(link, before?.get(link.index), before ? uptime : 0)]),
    );
    const absent = isComplete && this.#wasComplete ? { status: ABSENT_STATUS } : undefined;
    this.#known = now;
    this.#wasComplete = isComplete;
    if (!before) return [];
    const indexes = new Set([...before.keys(), ...now.keys()]);
    if (indexes.size !== before.size || indexes.size !== now.size) this.tableChangedAt = uptime;
    return [...indexes].flatMap((index) => {
      const [from, to] = [before.get(index), now.get(index)];
      return transitions((to ?? from)!, (from ?? absent)?.status, (to ?? absent)?.status);
    });
  }
}

function track(link: Link, before: TrackedLink | undefined, uptime: number): TrackedLink {
  if (!before) return { ...link, changedAt: uptime, discontinuityAt: uptime };
  return {
    ...link,
    changedAt: link.status?.oper === before.status?.oper ? before.changedAt : uptime,
    discontinuityAt: wasReset(before, link) ? uptime : before.discontinuityAt,
  };
}

function wasReset({ traffic: before }: Link, { traffic: now }: Link): boolean {
  return !!before && !!now && (now.inOctets < before.inOctets || now.outOctets < before.outOctets);
}

/** RFC 2863 section 3.1.15: into and out of the down state, of which lowerLayerDown is a kind. */
function transitions(link: Link, from: Link["status"], to: Link["status"]): Transition[] {
  if (!from || !to || from.oper === "notPresent" || to.oper === "notPresent") return [];
  const [wasDown, isDown] = [from, to].map(({ oper }) => ["down", "lowerLayerDown"].includes(oper));
  if (wasDown === isDown) return [];
  // linkUp carries the state that was entered, and linkDown the one that was left.
  const values = {
    ifIndex: link.index,
    ifAdminStatus: to.admin,
    ifOperStatus: (isDown ? from : to).oper,
  };
  return [{ name: isDown ? "linkDown" : "linkUp", link, values }];
}
