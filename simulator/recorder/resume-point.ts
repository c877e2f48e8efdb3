// Finds where a walk can go on, beyond variables that a device fails on or loops over.
import { MAX_ARC, MAX_ARCS, type Oid } from "../../agent/ber/oid.js";

/** Whether a GETNEXT of an OID brings something new, or the end. */
export type Probe = (oid: Oid) => Promise<boolean>;

/** The first OID after `stuckAt` that leads on, so that no sound variable is passed over. */
export async function findResumePoint(stuckAt: Oid, leadsOn: Probe): Promise<Oid | undefined> {
  if (stuckAt.length < MAX_ARCS && (await leadsOn([...stuckAt, MAX_ARC]))) {
    return narrow(stuckAt, -1, leadsOn);
  }
  // The first two arcs have too few values to search in this way.
  for (let depth = stuckAt.length - 1; depth >= 2; depth--) {
    const parent = stuckAt.slice(0, depth);
    if (await leadsOn([...parent, MAX_ARC])) return narrow(parent, stuckAt[depth]!, leadsOn);
  }
  const isBeforeOrg = stuckAt[0] === 0 || (stuckAt[0] === 1 && stuckAt[1]! < 3);
  if (!isBeforeOrg) return undefined;
  return (await leadsOn([1, 3])) ? [1, 3] : findResumePoint([1, 3], leadsOn);
}

/** Beneath `parent`, the arc `stuck` does not lead on and the greatest does. */
async function narrow(parent: Oid, stuck: number, leadsOn: Probe): Promise<Oid> {
  let [low, high] = [stuck, MAX_ARC];
  // Short strides first: the way on is most often near, and further off may lie another obstacle.
  for (let stride = 1; high - low > 1; stride *= 2) {
    const arc = Math.min(low + stride, Math.floor((low + high) / 2));
    if (await leadsOn([...parent, arc])) high = arc;
    else low = arc;
  }
  const last = [...parent, low];
  const endsWithin = low >= 0 && last.length < MAX_ARCS && (await leadsOn([...last, MAX_ARC]));
  return endsWithin ? narrow(last, -1, leadsOn) : [...parent, high];
}
