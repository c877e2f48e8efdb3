// Which process holds a socket. Only a search of every process's open files tells.
import { opendir, readlink } from "node:fs/promises";
import { eachOf } from "./bulk.js";
import { listProcessIds } from "./processes.js";
import type { Socket } from "./sockets.js";

/** Of another user's process, for want of root, or of none. */
const UNKNOWN = 0;
const FILES_AT_ONCE = 512;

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
    for (const { inode } of sockets) {
      if (inode === 0 || owners.has(inode)) continue;
      const known = this.#owners.get(inode);
      owners.set(inode, known ?? UNKNOWN);
      if (known === undefined) wanted++;
    }
    this.#owners = owners;
    for (const id of await listProcessIds()) {
      if (wanted <= 0) return;
      await eachOpenFile(id, (target) => {
        const inode = Number(/^socket:\[(\d+)\]$/.exec(target)?.[1]);
        if (owners.get(inode) !== UNKNOWN) return;
        owners.set(inode, id);
        wanted--;
      });
    }
  }
}

async function eachOpenFile(id: number, take: (target: string) => void): Promise<void> {
  const folder = `/proc/${id}/fd`;
  const follow = (name: string): Promise<void> =>
    readlink(`${folder}/${name}`).then(take, () => undefined);
  const names: string[] = [];
  try {
    for await (const { name } of await opendir(folder, { bufferSize: FILES_AT_ONCE })) {
      if (names.push(name) === FILES_AT_ONCE) await eachOf(names.splice(0), follow);
    }
  } catch {
    // It has ended, or is another user's.
  }
  await eachOf(names, follow);
}
