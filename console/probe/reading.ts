// Reads a device's variables in pieces so small that its thread goes on answering managers.
import { justBefore, justPast, type Oid, startsWith } from "../../agent/ber/oid.js";
import { valueSize } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { copyVarbind } from "../base/varbinds.js";
import { secretAround } from "../../simulator/base/secrets.js";
import type { GetNext } from "./observed-agent.js";

export interface ReadRange {
  /** Only the variables at and beneath this. */
  readonly under: Oid;
  readonly after?: Oid | undefined;
  readonly limit: number;
}

export interface Chunk {
  readonly varbinds: readonly Varbind[];
  /** Whether nothing more lies in the span's subtree. */
  readonly isLast: boolean;
}

const MAX_CHUNK_BYTES = 256 * 1024;

async function nextUnder(getNext: GetNext, under: Oid, after: Oid): Promise<Varbind | undefined> {
  const found = await getNext(after);
  if (!found || !startsWith(found.oid, under)) return undefined;
  const secret = secretAround(found.oid);
  return secret ? nextUnder(getNext, under, justPast(secret)) : found;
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
    // Each step finds a variable that parts from the first one sooner.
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
