// Routes, odd interface names and hiding by pattern, on the real kernel.
import { expect } from "chai";
import { scratchFolder } from "../../support/environment.js";
import { needsNamespaces, newHost, OURS } from "./namespace.js";

const OWN_SYSFS = "mount -t sysfs sysfs /sys";
const PAIR = `
  ip link add name near index 7 type veth peer name far index 9
  ip link set near up; ip link set far up
  ip address add 192.0.2.1/24 dev near; ip address add 198.51.100.1/24 dev far
  ip address add 2001:db8::1/64 dev near nodad`;
const FE80_1 = `254.128.${"0.".repeat(13)}1`;

describe("the host's network", () => {
  needsNamespaces();

  it("has every next hop of a route, and the route's true type", async () => {
    const host = await newHost(`${PAIR}
      ip route add 10.1.0.0/16 metric 5 nexthop via 192.0.2.2 nexthop via 198.51.100.2
      ip route add 10.2.0.0/16 via inet6 fe80::1 dev near
      ip route add 10.3.0.0/16 nexthop via inet6 fe80::1 dev near nexthop via inet6 fe80::1 dev far
      ip route add blackhole 10.4.0.0/16; ip route add throw 10.5.0.0/16
      ip route add default nexthop via 192.0.2.3 nexthop via 192.0.2.4
      ip route add blackhole 2001:db8:1::/48; ip route add unreachable 2001:db8:2::/48
      ip route add 2001:db8:3::/48 nexthop via 2001:db8::2 nexthop via 2001:db8::3
      ip -6 route add default via fe80::1 dev near pref high expires 600`);
    const agent = await host.startAgent("routes");
    const shown = await host.walkByName(".1.3.6.1.2.1.4");
    const routesTo = (start) =>
      Object.entries(shown.inetCidrRouteType)
        .filter(([index]) => index.startsWith(start))
        .map(([index, type]) => `${type} ${shown.inetCidrRouteIfIndex[index]}`);

    expect(shown.inetCidrRouteIfIndex).to.include({
      "1.4.10.1.0.0.16.2.0.0.1.4.192.0.2.2": "7",
      "1.4.10.1.0.0.16.2.0.0.1.4.198.51.100.2": "9",
    });
    expect(shown.ipCidrRouteMetric1["10.1.0.0.255.255.0.0.0.198.51.100.2"]).to.equal("5");
    expect(shown.inetCidrRouteType[`1.4.10.2.0.0.16.2.0.0.2.16.${FE80_1}`]).to.equal("remote");
    expect(shown.ipCidrRouteType["10.2.0.0.255.255.0.0.0.0.0.0.0"]).to.equal("remote");
    expect(shown.ipRouteType["10.2.0.0"]).to.equal("indirect");
    expect(routesTo("1.4.10.3.")).to.deep.equal(["remote 7", "remote 9"]);
    expect(routesTo("1.4.10.4.")).to.deep.equal(["blackhole 0"]);
    expect(routesTo("1.4.10.5."), "a throw route forwards nothing").to.deep.equal([]);
    expect(routesTo("2.16.32.1.13.184.0.1.")).to.deep.equal(["blackhole 1"]);
    expect(routesTo("2.16.32.1.13.184.0.2.")).to.deep.equal(["reject 1"]);
    expect(routesTo("2.16.32.1.13.184.0.3.")).to.deep.equal(["remote 7", "remote 7"]);
    expect(shown.inetCidrRouteNumber[0]).to.equal(String(routesTo("").length));
    expect(shown.ipDefaultRouterPreference).to.deep.equal({
      "1.4.192.0.2.3.7": "medium",
      "1.4.192.0.2.4.7": "medium",
      [`2.16.${FE80_1}.7`]: "high",
    });
    expect(Number(shown.ipDefaultRouterLifetime[`2.16.${FE80_1}.7`])).to.be.within(500, 600);
    expect(agent.stdout).to.equal("started\n");
  });

  it("has ipReasmTimeout in seconds", async () => {
    const host = await newHost("echo 17 > /proc/sys/net/ipv4/ipfrag_time");
    await host.startAgent("ip");
    expect(await host.walk("1.3.6.1.2.1.4.13")).to.deep.equal({ 0: "17" });
  });

  for (const [sysfs, setup] of [
    ["its own /sys", OWN_SYSFS],
    ["the /sys of another", ""],
  ]) {
    it(`has interfaces whose names are not UTF-8, given ${sysfs}`, async () => {
      const host = await newHost(`${setup}
        one=$(printf 'x\\351'); other=$(printf 'x\\350')
        ip link add name $one index 7 type veth peer name $other index 9
        ip link add name é index 12 type bridge
        ip link set $one up; ip link set $other up; ip address add 192.0.2.1/24 dev $one`);
      const agent = await host.startAgent("default");
      const names = await host.sh(`snmpwalk -v2c -c public -Oqvx -t 5 ${OURS} 1.3.6.1.2.1.2.2.1.2`);
      expect(names.replace(/[" ]/g, "")).to.equal("6C6F\n78E9\n78E8\nC3A9\n");
      const shown = await host.walkByName(".1.3.6.1.2.1");
      expect(shown.ipAdEntIfIndex["192.0.2.1"]).to.equal("7");
      expect(shown.ipRouteIfIndex["192.0.2.0"]).to.equal("7");
      expect(shown.ipIfStatsInReceives).to.include.keys("2.7", "2.9");
      expect(agent.stdout).to.equal("started\n");
    });
  }

  it("hides interfaces and mounts by pattern, in every table", async () => {
    const folder = scratchFolder();
    const host = await newHost(`${OWN_SYSFS}\n${PAIR}
      ip link add name br-1 index 12 type bridge; ip link add name xbr-1 index 13 type bridge
      ip neighbour add 198.51.100.7 lladdr 02:00:00:00:00:07 dev far
      for name in pods/a/b c.d cxd; do
        mkdir -p ${folder}/$name; mount -t tmpfs -o size=1m none ${folder}/$name
      done`);
    await host.startServe(
      ...["--hide-interfaces", "f?r, br-[0-9]"],
      ...["--hide-mounts", `${folder}/pods/*`, "--hide-mounts", `${folder}/c.d/`],
    );
    const shown = await host.walkByName(".1.3.6.1");
    expect(shown.ifName).to.deep.equal({ 1: "lo", 7: "near", 13: "xbr-1" });
    expect(shown.ifNumber[0]).to.equal("3");
    expect(shown.dot3StatsIndex).to.have.all.keys("7", "13");
    expect(shown.ipIfStatsInReceives).to.have.all.keys("2.1", "2.7", "2.13");
    expect(Object.values(shown.hrNetworkIfIndex)).to.deep.equal(["1", "7", "13"]);
    expect(JSON.stringify(shown)).to.include("192.0.2.").and.not.include("198.51.100.");
    for (const column of ["hrStorageDescr", "dskPath", "hrFSMountPoint"]) {
      const paths = Object.values(shown[column]).filter((path) => path.startsWith(folder));
      expect(paths, column).to.deep.equal([`${folder}/cxd`]);
    }
  });
});
