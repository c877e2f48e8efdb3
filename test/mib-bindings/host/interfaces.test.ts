import { expect } from "chai";
import { serveInterfaces } from "mibwright";
import { newAgent, RawManager } from "../../support/agents.js";
import { findTool, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { columns, needsNamespaces, newHost, OURS, THEIRS } from "./namespace.js";

const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const IF_X_ENTRY = "1.3.6.1.2.1.31.1.1.1";
const IF_NUMBER = "1.3.6.1.2.1.2.1.0";

/** A pair that has carried traffic and is now silent, and a bridge that is down. */
const LINKS = `
  ip link add name near index 7 mtu 1400 type veth peer name far index 9
  ip link add name bridge0 index 12 type bridge
  for link in near far; do ip link set $link addrgenmode none; ip link set $link up; done
  ip link set near alias uplink promisc on
  ip address add 192.0.2.1/24 dev near
  ip neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev near
  bash -c 'for n in 1 2 3; do echo hello > /dev/udp/192.0.2.2/9; done'`;
const OWN_SYSFS = "mount -t sysfs sysfs /sys";

const withoutLoopback = (table) =>
  Object.fromEntries(Object.entries(table).filter(([key]) => !key.endsWith(".1")));

describe("serveInterfaces", () => {
  it("serves this host when called after start, until it is withdrawn", async () => {
    const { agent, problems } = newAgent();
    await agent.start();
    const served = serveInterfaces(agent);
    const manager = new RawManager(agent.port);
    const types = await manager.walk(`${IF_ENTRY}.3`);
    expect(types.map(([, type]) => type)).to.include(24);
    expect((await manager.get([IF_NUMBER])).values).to.deep.equal([types.length]);
    served.withdraw();
    expect(await manager.walk(IF_ENTRY)).to.deep.equal([]);
    expect(problems).to.deep.equal([]);
  });

  describe("in a network namespace", () => {
    needsNamespaces();

    for (const [sysfs, setup, more] of [
      ["its own /sys", OWN_SYSFS, [[5], [15]]],
      ["the /sys of another", "", [[], []]],
    ]) {
      it(`agrees with snmpd, given ${sysfs}`, async () => {
        const host = await newHost(`${setup}\n${LINKS}`);
        await Promise.all([host.startAgent(), host.startSnmpd()]);
        for (const [entry, compared] of [
          [
            IF_ENTRY,
            [1, 2, 3, 4, 6, 7, 8, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, ...more[0]],
          ],
          [IF_X_ENTRY, [1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 16, 19, ...more[1]]],
        ]) {
          const ours = withoutLoopback(columns(await host.walk(entry), compared));
          expect(Object.keys(ours)).to.have.length(3 * compared.length);
          expect(ours).to.deep.equal(
            withoutLoopback(columns(await host.walk(entry, THEIRS), compared)),
          );
        }
        // Not compared: snmpd 5.9.3 gives 0 for the unicast packets that came in.
        expect(await host.walk(`${IF_ENTRY}.11`)).to.include({ 9: "3" });
        expect(await host.walk(IF_X_ENTRY)).to.include({
          "7.9": "3",
          "1.1": '"lo"',
          "11.7": "3",
          "18.7": '"uplink"',
        });
      });
    }

    it("keeps ifLinkUpDownTrapEnable in the state folder, by the interface's name", async () => {
      const host = await newHost(`${OWN_SYSFS}\n${LINKS}`);
      const state = scratchFolder();
      const start = () => host.startServe("--state", state);
      const first = await start();
      for (const varbind of ["12 i 2", "7 i 2", "7 i 1"]) {
        await host.sh(`snmpset -v2c -c private -t 5 ${OURS} ${IF_X_ENTRY}.14.${varbind}`);
      }
      await first.stop("SIGKILL");
      await host.sh("ip link delete bridge0; ip link add name bridge0 index 20 type bridge");
      await start();
      expect(await host.walk(`${IF_X_ENTRY}.14`)).to.deep.equal({
        1: "1",
        7: "1",
        9: "1",
        20: "2",
      });
    });

    it("serves ifSpeed's maximum for an interface that is faster", async () => {
      const host = await newHost(`${OWN_SYSFS}\n${LINKS}`);
      await host.startAgent();
      expect(await host.walk(`${IF_ENTRY}.5`)).to.include({ 7: "4294967295" });
      expect(await host.walk(`${IF_X_ENTRY}.15`)).to.include({ 7: "10000" });
    });

    it("is not fooled by a /sys whose interfaces have the same names", async () => {
      const host = await newHost(`${OWN_SYSFS}\nip link add name eth0 index 5 type bridge`);
      const inner = `ip link set lo up; ip link add name eth0 index 8 mtu 1300 type bridge
        "$0" "$1" | (read started; snmpwalk -v2c -c public -Onq ${OURS} ${IF_ENTRY}.4; echo done)`;
      const fixture = new URL("fixtures/agent.js", import.meta.url).pathname;
      const args = ["--net", "--pid", "--kill-child", "sh", "-c", inner, process.execPath, fixture];
      const { stdout } = await host.start(/done/, "unshare", ...args);
      expect(stdout).to.equal(`.${IF_ENTRY}.4.1 65536\n.${IF_ENTRY}.4.8 1300\ndone\n`);
    });

    it("serves what /proc has, and no more, with neither /sys nor ip", async () => {
      const hideIp = `mount --bind /dev/null $(readlink -f ${findTool("ip")})`;
      const host = await newHost(`${LINKS}\nmount -t tmpfs none /sys\n${hideIp}`);
      await host.startAgent();
      const table = await host.walk(IF_ENTRY);
      expect(table).to.include({ "2.7": '"near"', "8.7": "1", "17.7": "3", "2.12": '"bridge0"' });
      expect(table).to.not.have.any.keys("4.7", "7.12", "8.12");
    });

    for (const [sysfs, setup] of [
      ["its own /sys", OWN_SYSFS],
      ["the /sys of another", ""],
    ]) {
      it(`sends linkDown and linkUp to snmptrapd, given ${sysfs}`, async () => {
        const host = await newHost(`${setup}\n${LINKS}`);
        const trapd = await host.startTrapd();
        const agent = await host.startAgent();
        const traps = () =>
          [...trapd.stdout.matchAll(/1\.1\.5\.([34])\t\S+ (\d+)\t\S+ (\d)\t\S+ (\d)/g)]
            .map(([, trap, ...values]) => [trap === "3" ? "down" : "up", ...values].join(" "))
            .sort();
        const set = (varbind) => `snmpset -v2c -c private -t 5 ${OURS} ${IF_X_ENTRY}.${varbind}`;
        expect(await host.walk(`${IF_ENTRY}.9`)).to.include({ 7: "0", 9: "0" });

        await host.sh("ip link set far down");
        await until(() => traps().length === 2, traps);
        expect(traps()).to.deep.equal(["down 7 1 1", "down 9 2 1"]);
        const table = await host.walk(IF_ENTRY);
        expect(table).to.include({ "8.7": "7", "8.9": "2", "9.1": "0" });
        expect(Number(table["9.7"])).to.be.above(0);

        await host.sh(`${set("14.9 i 2")}\nip link set far up`);
        await until(() => traps().length >= 3, traps);
        await until(async () => (await host.walk(`${IF_ENTRY}.8`))[9] === "1");
        expect(traps().slice(2)).to.deep.equal(["up 7 1 1"]);
        expect(await host.walk(`${IF_X_ENTRY}.14`)).to.include({ 7: "1", 9: "2" });
        expect((await host.attempt(set("18.7 s other"))).stderr).to.include("notWritable");

        expect(await agent.stop(), "the process exits once the agent is closed").to.equal(0);
        expect(agent.stdout).to.equal("started\n");
      });
    }
  });
});
