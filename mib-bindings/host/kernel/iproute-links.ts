// The interfaces from `ip link`, for where /sys is missing or shows another namespace.
import * as z from "zod";
import { runIp } from "./iproute.js";
import { type Link, physicalAddress, statusOf, typeOfHardware } from "./link.js";

/** A function, so that a bundle that serves no host can leave it out. */
const listing = () =>
  z.array(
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

/** The interfaces, or undefined if iproute2 is not installed. */
export async function readIprouteLinks(): Promise<Link[] | undefined> {
  return (await runIp(["-details", "link"], listing()))?.map(linkOf);
}

function linkOf(listed: z.output<ReturnType<typeof listing>>[number]): Link {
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
