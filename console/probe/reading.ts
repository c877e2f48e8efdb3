// Reads a device's variables in small chunks, so that its thread keeps answering managers.
import { justBefore, justPast, type Oid, startsWith } from "../../agent/ber/oid.js";
import { valueSize } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { copyVarbind } from "../base/varbinds.js";
import type { GetNext } from "./observed-agent.js";
import type { Secrets } from "./secrets.js";

export interface ReadRange {
  /** Only the variables at and beneath this. */
  readonly under: Oid;
  readonly after?: Oid | undefined;
  readonly limit: number;
}

export interface Chunk {
  readonly varbinds: readonly Varbind[];
  /** Whether the subtree has no more variables. */
  readonly isLast: boolean;
}

const MAX_CHUNK_BYTES = 256 * 1024;

/** Skips the variables that hold secrets. */
export const withoutSecrets =
  (getNext: GetNext, secrets: Secrets): GetNext =>
  async (oid) => {
    let found = await getNext(oid);
    while (found) {
      const subtree = secrets.subtreeOf(found.oid);
      if (!subtree && !secrets.hasSecretValue(found)) break;
      found = await getNext(subtree ? justPast(subtree) : found.oid);
    }
    return found;
  };

async function nextUnder(getNext: GetNext, under: Oid, after: Oid): Promise<Varbind | undefined> {
  const found = await getNext(after);
  return found && startsWith(found.oid, under) ? found : undefined;
}

export async function readChunk(
  getNext: GetNext,
  { under, after, limit }: ReadRange,
): Promise<Chunk> {
  const varbinds: Varbind[] = [];
  let bytes = 0;
  let found = await nextUnder(getNext, under, after ?? justBefore(under));
  while (found && varbinds.length < limit && bytes < MAX_CHUNK_BYTES) {
    varbinds.push(copyVarbind(found));
    bytes += valueSize(found.value);
    found = await nextUnder(getNext, under, found.oid);
  }
  return { varbinds, isLast: !found };
}

/** For each arc beneath `under` that has variables, the longest OID that they all start with. */
export async function readBranches(getNext: GetNext, under: Oid, limit: number): Promise<Oid[]> {
  const branches: Oid[] = [];
  let found = await nextUnder(getNext, under, under);
  while (found && branches.length < limit) {
    const child = found.oid.slice(0, under.length + 1);
    let shared = found.oid;
    // Each step finds a variable that shares a shorter prefix with the first one.
    while ((found = await nextUnder(getNext, under, justPast(shared)))) {
      const { oid } = found;
      if (!startsWith(oid, child)) break;
      shared = shared.slice(
        0,
        shared.findIndex((arc, at) => arc !== oid[at]),
      );
    }
    branches.push(shared);
  }
  return branches;
}
