// Which process holds a socket. The only way to find out is to search every process's open files.
import { readlinkSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { listFolder } from "./bulk-reads.js";
import { listProcessIds } from "./processes.js";
import type { Socket } from "./sockets.js";

/** For a socket that no process holds, or that another user's holds while we are not root. */
const UNKNOWN = 0;
const SOCKETS_PER_TURN = 4096;
const FILES_PER_TURN = 256;
const CONCURRENT_FOLDERS = 16;

export class SocketOwners {
  /** Process IDs by inode, for the sockets of the last search. */
  #owners = new Map<number, number>();
  #search: Promise<void> | undefined;

  ownerOf({ inode }: Socket): number {
    return this.#owners.get(inode) ?? UNKNOWN;
  }

  /** Looks for the owners of the sockets that are new, unless the last search is still running. */
  find(sockets: readonly Socket[]): Promise<void> {
    return (this.#search ??= this.#find(sockets).finally(() => (this.#search = undefined)));
  }

  async #find(sockets: readonly Socket[]): Promise<void> {
    const owners = new Map<number, number>();
    const wanted = new Set<number>();
    for (const [at, { inode }] of sockets.entries()) {
      if (at % SOCKETS_PER_TURN === SOCKETS_PER_TURN - 1) await nextTurn();
      const known = this.#owners.get(inode);
      owners.set(inode, known ?? UNKNOWN);
      if (known === undefined && inode !== 0) wanted.add(inode);
    }
    this.#owners = owners;
    if (wanted.size === 0) return;
    // Of the processes that share a socket, the parent usually has the lowest ID.
    for await (const [id, paths] of openFiles()) {
      for (const inode of paths.map(socketAt)) if (wanted.delete(inode)) owners.set(inode, id);
      if (wanted.size === 0) return;
    }
  }
}

/** The links to the processes' open files, as many at a time as one turn of the event loop may take. */
async function* openFiles(): AsyncIterable<[id: number, paths: string[]]> {
  const ids = (await listProcessIds()).sort((a, b) => a - b);
  let sinceTurn = 0;
  while (ids.length > 0) {
    const some = ids.splice(0, CONCURRENT_FOLDERS);
    const folders = await Promise.all(some.map((id) => listFolder(`/proc/${id}/fd`)));
    for (const [at, id] of some.entries()) {
      for (let from = 0; from < folders[at]!.length; from += FILES_PER_TURN) {
        const names = folders[at]!.slice(from, from + FILES_PER_TURN);
        if ((sinceTurn += names.length) > FILES_PER_TURN) sinceTurn = await nextTurn(names.length);
        yield [id, names.map((name) => `/proc/${id}/fd/${name}`)];
      }
    }
  }
}

/** Reading such a link never blocks, and is much cheaper without the thread pool. */
function socketAt(path: string): number {
  try {
    return Number(/^socket:\[(\d+)\]$/.exec(readlinkSync(path))?.[1]);
  } catch {
    return NaN;
  }
}
