// Which process holds a socket. Only a search of every process's open files tells.
import { readlink } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { eachOf, kernelFolder } from "./bulk.js";
import { listProcessIds } from "./processes.js";
import type { Socket } from "./sockets.js";

/** Of another user's process, for want of root, or of none. */
const UNKNOWN = 0;
const SOCKETS_PER_TURN = 4096;

export class SocketOwners {
  /** Process IDs by inode, for the sockets of the last search. */
  #owners = new Map<number, number>();
  #search: Promise<void> | undefined;

  ownerOf({ inode }: Socket): number {
    return this.#owners.get(inode) ?? UNKNOWN;
  }

  /** Looks for the owners of the sockets that are new, unless it is still looking for the last. */
  find(sockets: readonly Socket[]): Promise<void> {
    return (this.#search ??= this.#find(sockets).finally(() => (this.#search = undefined)));
  }

  async #find(sockets: readonly Socket[]): Promise<void> {
    const owners = new Map<number, number>();
    let wanted = 0;
    for (const [at, { inode }] of sockets.entries()) {
      if (at % SOCKETS_PER_TURN === SOCKETS_PER_TURN - 1) await nextTurn();
      if (inode === 0 || owners.has(inode)) continue;
      const known = this.#owners.get(inode);
      owners.set(inode, known ?? UNKNOWN);
      if (known === undefined) wanted++;
    }
    this.#owners = owners;
    if (wanted === 0) return;
    await eachOf(await listProcessIds(), async (id) => {
      const folder = `/proc/${id}/fd`;
      await eachOf(wanted > 0 ? await kernelFolder(folder) : [], async (name) => {
        const target = await readlink(`${folder}/${name}`).catch(() => "");
        const inode = Number(/^socket:\[(\d+)\]$/.exec(target)?.[1]);
        const owner = owners.get(inode);
        if (owner === UNKNOWN) wanted--;
        // Of the processes that share a socket, the parent as a rule has the lowest ID.
        if (owner !== undefined) owners.set(inode, Math.min(owner || id, id));
      });
    });
  }
}
