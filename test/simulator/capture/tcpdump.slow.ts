// Walks by net-snmp, captured by tcpdump and tshark in a network namespace.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { needs, scratchFolder } from "../../support/environment.js";
import { cli, cliPath, launch, netSnmpEnvironment, run, until } from "../../support/processes.js";

const COMMUNITY = "edge-s3cret";
const USERS = {
  aes: ["SHA-256", "AES"],
  des: ["MD5", "DES"],
};
const flagsOf = (name) => [
  "-v3",
  "-u",
  name,
  "-l",
  "authPriv",
  "-a",
  USERS[name][0],
  "-A",
  "authpassword",
  "-x",
  USERS[name][1],
  "-X",
  "privpassword",
];
/** Each saves the same packets. */
const CAPTURERS = {
  "ethernet.pcap": ["tcpdump", "-Z", "root", "-U", "-i", "lo"],
  "cooked1.pcap": ["tcpdump", "-Z", "root", "-U", "-i", "any", "-y", "LINUX_SLL", "--nano"],
  "cooked2.pcap": ["tcpdump", "-Z", "root", "-U", "-i", "any", "-y", "LINUX_SLL2"],
  "wireshark.pcapng": ["tshark", "-i", "lo"],
};

describe("the import of a captured walk", () => {
  needs("tcpdump", "tshark", "snmpbulkwalk", "unshare", "nsenter", "ip");
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "latin1");
  const running = [];
  after(() => Promise.all(running.map((each) => each.stop())));

  before(async () => {
    const rows = Array.from({ length: 300 }, (_, at) => at + 1);
    const acme = "1.3.6.1.4.1.32473";
    const lines = [
      ...rows.map((row) => `${acme}.1.${row}|4|${"text ".repeat(row === 7 ? 1000 : row % 9)}.`),
      ...rows.map((row) => `${acme}.2.${row}|70|${2n ** 64n - BigInt(row)}`),
      ...["2|-5", "4x|00ff", "6|1.3.6.1", "64|192.0.2.1", "65|4294967295", "66|7", "67|8"].map(
        (field, at) => `${acme}.3.${at}|${field}`,
      ),
    ];
    writeFileSync(path("main.snmprec"), `${lines.join("\n")}\n`);
    writeFileSync(path(`${COMMUNITY}.snmprec`), `${acme}.1.1|4|other data\n`);
    const users = Object.entries(USERS).map(([name, [auth, priv]]) => ({
      name,
      auth: { protocol: auth, password: "authpassword" },
      priv: { protocol: priv, password: "privpassword" },
    }));
    const device = {
      source: ["main.snmprec", `${COMMUNITY}.snmprec`],
      listen: ["udp:127.0.0.1:161", "udp:[::1]:1161"],
      communities: [{ name: "public" }, { name: COMMUNITY }],
      users,
    };
    writeFileSync(path("lab.json"), JSON.stringify({ devices: [device] }));
    // The smallest MTU of IPv6, so that the kernel fragments the larger responses.
    const script = 'ip link set lo mtu 1280 up && exec "$@"';
    const lab = launch("unshare", [
      "--net",
      "sh",
      "-c",
      script,
      "-",
      process.execPath,
      cliPath,
      "simulate",
      path("lab.json"),
    ]);
    running.push(lab);
    await lab.printed(/listening on/);
    const inside = (args) => [`--net=/proc/${lab.child.pid}/ns/net`, ...args];
    const succeed = async (...args) => {
      const { status, stderr } = await run("nsenter", inside(args), { env: netSnmpEnvironment() });
      expect(status, stderr).to.equal(0);
    };

    const record = (...args) => succeed(process.execPath, cliPath, "record", "127.0.0.1", ...args);
    await record("-c", "public", "--out", path("recorded-main"));
    await record("-c", COMMUNITY, "--out", path("recorded-other"));

    const capturers = Object.entries(CAPTURERS).map(([name, args]) =>
      launch("nsenter", inside([...args, "-w", path(name)])),
    );
    running.push(...capturers);
    await Promise.all(capturers.map((each) => each.printed(/listening on|Capture started/)));
    const walk = (...args) => succeed("snmpbulkwalk", "-Cr50", ...args, ".1");
    await walk("-v2c", "-c", "public", "127.0.0.1");
    await walk("-v2c", "-c", COMMUNITY, "127.0.0.1");
    await walk(...flagsOf("aes"), "udp6:[::1]:1161");
    await walk(...flagsOf("des"), "-n", COMMUNITY, "udp6:[::1]:1161");
    await succeed("bash", "-c", "echo the last packet >/dev/udp/127.0.0.1/9");
    await until(() =>
      Object.keys(CAPTURERS).every((name) => read(name).includes("the last packet")),
    );
    await Promise.all(capturers.map((each) => each.stop("SIGINT")));
  });

  async function importOf(capture, ...flags) {
    const out = scratchFolder();
    const { status, stderr } = await cli(["import", path(capture), "--out", out, ...flags]);
    expect(status, stderr).to.equal(0);
    expect(stderr).not.to.include(COMMUNITY);
    const contents = readdirSync(out).map((name) => [
      name,
      readFileSync(join(out, name), "latin1"),
    ]);
    return { files: Object.fromEntries(contents), stderr };
  }

  const inClear = () => ({
    "127.0.0.1.snmprec": read("recorded-main"),
    "127.0.0.1+2.snmprec": read("recorded-other"),
  });

  for (const capture of Object.keys(CAPTURERS)) {
    it(`equals what record writes, from ${capture}`, async () => {
      const { files } = await importOf(capture, ...flagsOf("aes"));
      expect(files).to.deep.equal({ ...inClear(), "0--1_1161.snmprec": read("recorded-main") });
    });
  }

  it("has fragments of IPv4 and of IPv6 to join", async () => {
    for (const filter of ["ip.flags.mf == 1", "ipv6.fraghdr"])
      expect(
        (await run("tshark", ["-r", path("ethernet.pcap"), "-Y", filter])).stdout,
      ).not.to.equal("");
  });

  it("does not name a file after a context that is also a community", async () => {
    const { files } = await importOf("ethernet.pcap", ...flagsOf("des"));
    expect(files).to.deep.equal({
      ...inClear(),
      "0--1_1161@context.snmprec": read("recorded-other"),
    });
  });

  it("says which flag keeps it from decrypting", async () => {
    for (const [flags, reason] of [
      [[], "encrypted; give the user"],
      [[...flagsOf("aes"), "-A", "wrongpassword"], "authentication password or protocol is wrong"],
      [[...flagsOf("aes"), "-X", "wrongpassword"], "privacy password or protocol is wrong"],
    ]) {
      const { files, stderr } = await importOf("ethernet.pcap", ...flags);
      expect(files).to.deep.equal(inClear());
      expect(stderr).to.include(reason);
    }
  });
});
