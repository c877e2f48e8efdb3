// Node cannot speak netlink, so where /sys is of no use, `ip` is asked.
import { execFile } from "node:child_process";
import { delimiter } from "node:path";
import { promisify } from "node:util";
import * as z from "zod";
import { type Link, physicalAddress, statusOf, typeOfHardware } from "./link.js";

const listing = z.array(
  z.object({
    ifindex: z.number(),
    ifname: z.string(),
    flags: z.array(z.string()),
    operstate: z.string(),
    mtu: z.number(),
    link_type: z.string().optional(),
    address: z.string().optional(),
    ifalias: z.string().default(""),
    promiscuity: z.number().default(0),
  }),
);

/** The interfaces, or nothing if iproute2 is not installed. */
export async function readIprouteLinks(): Promise<Link[] | undefined> {
  const PATH = [process.env.PATH ?? "/usr/bin", "/usr/sbin", "/sbin"].join(delimiter);
  const options = { env: { PATH }, timeout: 5000, maxBuffer: 2 ** 26 };
  try {
    const { stdout } = await promisify(execFile)("ip", ["-json", "-details", "link"], options);
    return listing.parse(JSON.parse(stdout)).map(linkOf);
  } catch {
    return undefined;
  }
}

function linkOf(listed: z.output<typeof listing>[number]): Link {
  const type = typeOfHardware(listed.link_type);
  return {
    index: listed.ifindex,
    name: listed.ifname,
    type,
    mtu: listed.mtu,
    address: physicalAddress(type, listed.address),
    status: statusOf(listed.flags.includes("UP"), listed.operstate),
    promiscuous: listed.promiscuity > 0,
    alias: listed.ifalias,
  };
}
