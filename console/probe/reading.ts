// Reads a device's variables in pieces so small that its thread goes on answering managers.
import { justBefore, justPast, type Oid, startsWith } from "../../agent/ber/oid.js";
import { valueSize } from "../../agent/ber/value.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { portable } from "../base/bindings.js";
import { secretAround } from "../../simulator/base/secrets.js";
import type { Successor } from "./subject.js";

export interface Span {
  /** Only the variables at and beneath this. */
  readonly under: Oid;
  readonly after?: Oid | undefined;
  readonly limit: number;
}

export interface Piece {
  readonly varbinds: readonly Varbind[];
  /** Whether nothing more lies in the span's subtree. */
  readonly isLast: boolean;
}

const MAX_PIECE_BYTES = 256 * 1024;

async function nextUnder(
  successor: Successor,
  under: Oid,
  after: Oid,
): Promise<Varbind | undefined> {
  const found = await successor(after);
  if (!found || !startsWith(found.oid, under)) return undefined;
  const secret = secretAround(found.oid);
  return secret ? nextUnder(successor, under, justPast(secret)) : found;
}

export async function readPiece(
  successor: Successor,
  { under, after, limit }: Span,
): Promise<Piece> {
  const varbinds: Varbind[] = [];
  let bytes = 0;
  let found = await nextUnder(successor, under, after ?? justBefore(under));
  while (found && varbinds.length < limit && bytes < MAX_PIECE_BYTES) {
    varbinds.push(portable(found));
    bytes += valueSize(found.value);
    found = await nextUnder(successor, under, found.oid);
  }
  return { varbinds, isLast: !found };
}

/** For each arc beneath `under` that has variables, the longest OID that they all start with. */
export async function readBranches(
  successor: Successor,
  under: Oid,
  limit: number,
): Promise<Oid[]> {
  const branches: Oid[] = [];
  let found = await nextUnder(successor, under, under);
  while (found && branches.length < limit) {
    const child = found.oid.slice(0, under.length + 1);
    let shared = found.oid;
    // Each step finds a variable that parts from the first one sooner.
    while ((found = await nextUnder(successor, under, justPast(shared)))) {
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
