// Finds where a walk can resume, after variables on which a device fails or loops.
import { MAX_ARC, MAX_ARCS, type Oid } from "../../agent/ber/oid.js";

/** Whether a GETNEXT of an OID returns a new variable, or the end of the walk. */
export type Probe = (oid: Oid) => Promise<boolean>;

/** The first OID after `stuckAt` at which the probe succeeds, so no good variable is skipped. */
export async function findResumePoint(stuckAt: Oid, canResumeAt: Probe): Promise<Oid | undefined> {
  if (stuckAt.length < MAX_ARCS && (await canResumeAt([...stuckAt, MAX_ARC]))) {
    return narrow(stuckAt, -1, canResumeAt);
  }
  // The first two arcs have too few values to search in this way.
  for (let depth = stuckAt.length - 1; depth >= 2; depth--) {
    const parent = stuckAt.slice(0, depth);
    if (await canResumeAt([...parent, MAX_ARC]))
      return narrow(parent, stuckAt[depth]!, canResumeAt);
  }
  const isBeforeOrg = stuckAt[0] === 0 || (stuckAt[0] === 1 && stuckAt[1]! < 3);
  if (!isBeforeOrg) return undefined;
  return (await canResumeAt([1, 3])) ? [1, 3] : findResumePoint([1, 3], canResumeAt);
}

/** Searches the arcs of `parent`. The probe fails at `stuck` and succeeds at the largest. */
async function narrow(parent: Oid, stuck: number, canResumeAt: Probe): Promise<Oid> {
  let [low, high] = [stuck, MAX_ARC];
  // Short steps first: the resume point is usually near, and another failure may lie further on.
  for (let stride = 1; high - low > 1; stride *= 2) {
    const arc = Math.min(low + stride, Math.floor((low + high) / 2));
    if (await canResumeAt([...parent, arc])) high = arc;
    else low = arc;
  }
  const last = [...parent, low];
  const endsWithin = low >= 0 && last.length < MAX_ARCS && (await canResumeAt([...last, MAX_ARC]));
  return endsWithin ? narrow(last, -1, canResumeAt) : [...parent, high];
}
