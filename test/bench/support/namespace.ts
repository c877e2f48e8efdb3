// Runs a benchmark in namespaces of its own, where nothing else is listed and nothing is left behind.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const isInside = process.argv.includes("--inside");

/** Runs the module again, with `isInside` set. */
export function runInNamespaces(moduleUrl) {
  const apart = ["--user", "--map-root-user", "--net", "--pid", "--mount-proc", "--kill-child"];
  const script =
    'PATH=$PATH:/usr/sbin; ip link set lo up; mount -t sysfs sysfs /sys; "$0" --import tsx "$@"; exit $?';
  const flags = process.argv.filter((word) => word.startsWith("--"));
  const args = [...apart, "sh", "-c", script, process.execPath, fileURLToPath(moduleUrl)];
  assert.equal(
    spawnSync("unshare", [...args, "--inside", ...flags], { stdio: "inherit" }).status,
    0,
  );
}

/** Gives the namespace `count` interfaces, an even number, besides loopback. Interface n is "portn". */
export function addInterfaces(count) {
  const link = (index) => `name port${index} index ${index}`;
  const pairs = Array.from(
    { length: count / 2 },
    (_, at) => `link add ${link(2 * at + 2)} type veth peer ${link(2 * at + 3)}\n`,
  );
  execFileSync("ip", ["-batch", "-"], {
    input: `link set lo down\nlink set lo name port1\nlink set port1 up\n${pairs.join("")}`,
  });
}
