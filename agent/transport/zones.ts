import { networkInterfaces } from "node:os";

/**
 * Node reads the zone of `fe80::1%eth0` as a number on Windows and as a name elsewhere, and silently
 * ignores the other form. This takes either, and gives the one that is read.
 */
export function withNativeZone(host: string): string {
  const [address, zone] = host.split("%") as [string, string?];
  const wantsNumber = process.platform === "win32";
  if (zone === undefined || /^\d+$/.test(zone) === wantsNumber) return host;
  for (const [name, addresses = []] of Object.entries(networkInterfaces())) {
    const number = addresses.find(({ scopeid }) => scopeid)?.scopeid?.toString();
    if (number === undefined || zone !== (wantsNumber ? name : number)) continue;
    return `${address}%${wantsNumber ? number : name}`;
  }
  return host;
}
