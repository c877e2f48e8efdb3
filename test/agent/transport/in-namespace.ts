// Tests that need a host of their own. transports.test.ts runs them in a new network namespace:
//   unshare -rn npx mocha test/agent/transport/in-namespace.ts
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { UdpListener } from "../../../agent/transport/udp.js";
import { afterTest, newAgent } from "../../support/agents.js";
import { findTool, root, scratchFolder } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";
import { run, tool, until } from "../../support/processes.js";
import { activate, serveWith } from "./activate.js";
import { askUdp, get, TcpManager, TEXT, UPTIME, wireMib } from "./wire.js";

if (Object.keys(networkInterfaces()).length > 0) throw new Error("this is not a new namespace");

async function ip(...commands) {
  const { status, stderr } = await run("ip", ["-batch", "-"], {
    input: `${commands.join("\n")}\n`,
  });
  expect(status, stderr).to.equal(0);
}

async function listening(listen) {
  const { agent, problems } = newAgent({ listen });
  agent.serve(wireMib, { wireText: ({ address }) => address });
  await agent.start();
  return { agent, problems };
}

/** Left to itself, the system answers a sender on this host from the sender's own address. */
const SENDERS = { 4: "198.51.100.1", 6: "2001:db8::100" };

async function answererOf(host) {
  return (await askUdp(host, 161, { from: SENDERS[host.includes(":") ? 6 : 4] })).address;
}

async function boundSockets() {
  const { stdout } = await run("ss", ["-Hunl", "sport", "=", "161"]);
  return stdout.match(/\S+(?=:161)/g) ?? [];
}

const failureOf = (listen) => listening(listen).then(expect.fail, (error) => error);

before(() =>
  ip(
    "link set lo up",
    "link add name lan type veth peer name far",
    "link set lan up",
    "link set far up",
    ...["192.0.2.1/24", "192.0.2.2/24", `${SENDERS[4]}/24`].map((a) => `address add ${a} dev lan`),
    ...["2001:db8::1", SENDERS[6], "fe80::1"].map((a) => `address add ${a}/64 dev lan nodad`),
    "address add fe80::2/64 dev far nodad",
  ).then(() => until(() => networkInterfaces().lan && networkInterfaces().far)),
);

describe("a wildcard listener", () => {
  it("is needed: a plain wildcard socket answers from another address", async () => {
    const echo = createSocket("udp4").bind(161);
    afterTest(() => echo.close());
    echo.on("message", (bytes, { port, address }) => echo.send(bytes, port, address));
    expect(await answererOf("192.0.2.2")).to.equal(SENDERS[4]);
  });

  it("answers from the address that was asked, in both families on one port", async () => {
    const { agent, problems } = await listening(["udp:0.0.0.0:161", "udp:[::]:161"]);
    expect(agent.addresses).to.eql(["udp:0.0.0.0:161", "udp:[::]:161"]);
    const loopback = ["127.0.0.1", "127.0.0.2", "127.0.0.16", "127.0.1.1"];
    for (const host of ["192.0.2.1", "192.0.2.2", "2001:db8::1", "::1", ...loopback]) {
      expect(await answererOf(host)).to.equal(host);
    }
    const onLink = await askUdp("fe80::1%far", 161, { from: "fe80::2%far", oid: TEXT });
    expect([onLink.address, String(onLink.values[0])]).to.eql(["fe80::1%far", "fe80::2%lan"]);
    await agent.close();
    expect(await boundSockets()).to.eql([]);
    expect(problems).to.eql([]);
  });

  it("answers from an unlisted address only if that is named too", async () => {
    await listening(["udp:127.9.9.9:161", "udp:0.0.0.0:161"]);
    expect(await answererOf("127.9.9.9")).to.equal("127.9.9.9");
    expect(await answererOf("127.9.9.8")).to.equal(SENDERS[4]);
  });

  it("follows addresses as they come and go", async () => {
    const { problems } = await listening(["udp:0.0.0.0:161", "udp:[::]:161"]);
    await ip("address add 192.0.2.3/24 dev lan", "address add 2001:db8::3/64 dev lan");
    for (const host of ["192.0.2.3", "2001:db8::3"]) {
      await until(async () => (await answererOf(host)) === host);
    }
    expect(await boundSockets()).to.include("192.0.2.3");
    await ip("address del 192.0.2.3/24 dev lan");
    await until(async () => !(await boundSockets()).includes("192.0.2.3"));
    expect(problems).to.eql([]);
  });

  it("binds no more than 512 addresses, and says so", async () => {
    const hosts = Array.from({ length: 520 }, (_, at) => `198.18.${at >> 8}.${at & 255}`);
    await ip(...hosts.map((host) => `address add ${host}/32 dev far`));
    afterTest(() => ip("address flush dev far scope global"));
    const { problems } = await listening("udp:0.0.0.0:161");
    expect(await boundSockets()).to.have.length(1 + 512);
    expect(problems.map(({ message }) => message).join()).to.include("more than 512 addresses");
  });

  it("shares its port with nobody", async () => {
    for (const address of ["0.0.0.0", "192.0.2.2"]) {
      const holder = createSocket({ type: "udp4", reuseAddr: true }).bind(161, address);
      await once(holder, "listening");
      expect((await failureOf("udp:0.0.0.0:161")).code).to.equal("EADDRINUSE");
      expect(await boundSockets()).to.eql([address]);
      holder.close();
    }
    const both = await Promise.allSettled([1, 2].map(() => listening("udp:0.0.0.0:161")));
    expect(both.map(({ status }) => status)).to.have.members(["fulfilled", "rejected"]);
    for (const listen of ["udp:0.0.0.0:161", "udp:127.0.0.1:161"]) {
      expect((await failureOf(listen)).code).to.equal("EADDRINUSE");
    }
  });

  it("cannot be joined later by a program that sets SO_REUSEADDR", async () => {
    const warnings = [];
    process.once("warning", ({ message }) => warnings.push(message));
    await listening(["udp:0.0.0.0:161", "udp:[::]:161"]);
    await ip("address add 192.0.2.4/24 dev lan");
    afterTest(() => ip("address del 192.0.2.4/24 dev lan"));
    await until(async () => (await answererOf("192.0.2.4")) === "192.0.2.4");
    const ipv4 = ["0.0.0.0", "127.0.0.1", "127.9.9.9", "192.0.2.1", "192.0.2.4"];
    for (const host of [...ipv4, "::", "::1", "2001:db8::1"]) {
      const type = host.includes(":") ? "udp6" : "udp4";
      const other = createSocket({ type, reuseAddr: true }).bind(161, host);
      const outcome = await once(other, "listening").catch(({ code }) => code);
      other.close();
      expect(outcome, host).to.equal("EADDRINUSE");
    }
    expect(warnings).to.eql([]);
  });

  it("picks one port for all addresses when given 0", async () => {
    const { agent } = await listening("udp:0.0.0.0:0");
    expect((await askUdp("127.0.0.2", agent.port)).address).to.equal("127.0.0.2");
  });
});

describe("other addresses", () => {
  it("serves net-snmp over IPv6, by UDP and TCP", async () => {
    await listening(["udp:[::1]:161", "tcp:[::]:161", "tcp:0.0.0.0:161"]);
    const senders = { "udp6:[::1]": "::1", "tcp6:[::1]": "::1", "tcp:127.0.0.1": "127.0.0.1" };
    for (const [target, sender] of Object.entries(senders)) {
      const { stdout } = await tool("snmpget", ["-v2c", "-cpublic", "-Oqv", `${target}:161`, TEXT]);
      expect(stdout).to.equal(`"${sender}"\n`);
    }
  });

  it("serves each address of a name on one port, IPv4 first", async () => {
    const { agent } = await listening("udp:localhost:0");
    const { stdout } = await run("getent", ["ahosts", "localhost"]);
    const hosts = stdout.includes("::1") ? ["127.0.0.1", "[::1]"] : ["127.0.0.1"];
    expect(agent.addresses).to.eql(hosts.map((host) => `udp:${host}:${agent.port}`));
  });

  it("takes a link-local address with its interface, and explains those that it cannot take", async () => {
    await listening("udp:[fe80::1%lan]:161");
    expect((await askUdp("fe80::1%far", 161)).address).to.equal("fe80::1%far");
    expect((await failureOf("udp:[fe80::1]:162")).message).to.include("name the interface too");
    expect((await failureOf("tcp:192.0.2.9:161")).message).to.include("has no such address");
    expect((await failureOf("udp:nowhere.invalid:161")).message).to.include("nowhere.invalid:161");
  });

  itRuns("docs/networks.md");
});

describe("a slow network", () => {
  it("is left no more than 1 MiB of answers, which close lets leave", async () => {
    const address = { protocol: "udp", host: "127.0.0.1", port: 161 };
    let shed = 0;
    const listener = await UdpListener.open(address, {
      receive() {},
      engine: { shed: () => shed++ },
    });
    afterTest(() => listener.close());
    const sink = createSocket("udp4").bind(162, "127.0.0.1");
    afterTest(() => sink.close());
    await once(sink, "listening");
    await run("tc", "qdisc add dev lo root tbf rate 40mbit burst 16k limit 50m".split(" "));
    afterTest(() => run("tc", "qdisc del dev lo root".split(" ")));

    const answer = Buffer.alloc(1000);
    for (let count = 0; count < 20_000; count++) listener.send(answer, sink.address());
    const { socket } = listener.socket;
    expect(socket.getSendQueueSize()).to.be.within(2 ** 20, 2 ** 20 + 64 * answer.length);
    expect(shed).to.be.above(15_000);
    let received = 0;
    sink.on("message", () => received++);
    await listener.close();
    await until(() => received > 500); // More than the system itself holds.
  });
});

describe("port 161 from systemd", () => {
  const UNPRIVILEGED = [findTool("setpriv"), "--bounding-set=-all", "--inh-caps=-all"];

  it("is out of reach of a process without privilege", async () => {
    const [program, ...args] = [...UNPRIVILEGED, ...serveWith({ listen: "udp:127.0.0.1:161" })];
    const { status, stderr } = await run(program, args, { timeout: 20_000 });
    expect(stderr).to.include("a port below 1024 needs root");
    expect(status).to.equal(1);
  });

  it("is served by the example, without privilege", async () => {
    const example = (name) => readFileSync(join(root, "examples/systemd", name), "utf8");
    const unit = example("mibwright.socket");
    const sockets = [...unit.matchAll(/^ListenDatagram=(.*)/gm)].flatMap(([, at]) => ["-l", at]);
    const name = /^FileDescriptorName=(.*)/m.exec(unit)[1];
    const serve = [...serveWith(example("agent.yaml")), "--state", scratchFolder()];
    await activate(["--datagram", `--fdname=${name}`, ...sockets], [...UNPRIVILEGED, ...serve]);
    for (const host of ["127.0.0.1", "::1"])
      expect((await askUdp(host, 161)).oids).to.eql([UPTIME]);
  });

  it("shows an IPv4 sender as IPv4 on a socket of both families", async () => {
    const communities = ["public", "private"].map((name) => ({ name, from: ["127.0.0.0/8"] }));
    const serve = serveWith({ listen: "systemd", communities });
    await activate(["--datagram", "-l", "161"], serve);
    await activate(["-l", "161"], serve);
    const tcp = await TcpManager.open(161);
    expect((await askUdp("127.0.0.1", 161)).oids).to.eql([UPTIME]);
    expect((await tcp.ask(get(UPTIME))).oids).to.eql([UPTIME]);
  });
});
