// Which file systems are mounted, and of what kind.
import { parse, posix } from "node:path";
import { readKernelFile } from "./files.js";

export interface Mount {
  readonly path: string;
  /** A device, a server's export, or any word. */
  readonly source: string;
  readonly type: string;
  readonly isReadOnly: boolean;
  /** Pseudo file systems have no kind. */
  readonly kind: "disk" | "network" | "disc" | undefined;
  /** Whether it, or a mount above it, is known to need a server, which may never answer. */
  readonly mayHang: boolean;
}

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** These hold nothing that could fill up. Merely asking about an autofs would mount it. */
const NOT_STORAGE =
  /* @__PURE__ */ words(`autofs binfmt_misc bpf cgroup cgroup2 configfs debugfs devpts devtmpfs
  efivarfs fuse.gvfsd-fuse fuse.lxcfs fuse.portal fusectl hugetlbfs mqueue nfsd nsfs proc pstore
  ramfs rootfs rpc_pipefs securityfs selinuxfs squashfs sysfs tracefs`);
const NETWORK =
  /* @__PURE__ */ words(`9p afs beegfs ceph cifs coda fuse.glusterfs fuse.rclone fuse.s3fs fuse.sshfs
  gfs2 gpfs lustre ncpfs nfs nfs4 ocfs2 smb3 smbfs vboxsf virtiofs`);
const DISCS = /* @__PURE__ */ words("iso9660 udf");

export function parseMounts(text: string): Mount[] {
  // Of several mounts on one path, the last hides the others.
  const visible = new Map<string, Omit<Mount, "kind" | "mayHang">>();
  const lines = text.matchAll(/^([^ \n]*) (\/[^ \n]*) ([^ \n]+) (ro\b)?/gm);
  for (const [, source = "", path = "", type = "", readOnly] of lines) {
    const isReadOnly = readOnly !== undefined;
    visible.set(path, { path: unescaped(path), source: unescaped(source), type, isReadOnly });
  }
  const mounts = [...visible.values()];
  const remote = new Set(
    mounts
      .filter(({ type }) => NETWORK.has(type) || type.startsWith("fuse"))
      .map(({ path }) => path),
  );
  const mayHang = (path: string): boolean => {
    const parent = posix.dirname(path);
    return remote.has(path) || (parent !== path && mayHang(parent));
  };
  return mounts.map((mount) => ({
    ...mount,
    kind: kindOf(mount.type),
    mayHang: mayHang(mount.path),
  }));
}

function kindOf(type: string): Mount["kind"] {
  if (NOT_STORAGE.has(type)) return undefined;
  return NETWORK.has(type) ? "network" : DISCS.has(type) ? "disc" : "disk";
}

function unescaped(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
}

/** Without /proc, only the file system that Node runs from is known. */
export async function readMounts(): Promise<Mount[]> {
  const text = await readKernelFile("/proc/self/mounts");
  if (text !== undefined) return parseMounts(text);
  const path = parse(process.execPath).root;
  return [{ path, source: "", type: "", isReadOnly: false, kind: "disk", mayHang: false }];
}
