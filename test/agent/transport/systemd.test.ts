import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import { needs, root, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { run } from "../../support/processes.js";
import { ACTIVATE, activate, serveWith } from "./activate.js";
import { askUdp, get, TcpManager, UPTIME } from "./wire.js";

const communities = [{ name: "public" }, { name: "private" }];

describe("sockets from systemd", () => {
  needs("systemd-socket-activate", "systemd-analyze");

  it("serves UDP and TCP, and answers the request that woke it", async () => {
    const port = await freePort();
    const where = ["-l", `127.0.0.1:${port}`];
    const serve = serveWith({ listen: "systemd", communities });
    // Each binds one kind of socket, and passes on those that it was given.
    const service = await activate(where, [ACTIVATE, "--datagram", ...where, ...serve]);
    const tcp = await TcpManager.open(port);
    expect((await tcp.ask(get(UPTIME))).oids).to.eql([UPTIME]);
    expect((await askUdp("127.0.0.1", port)).oids).to.eql([UPTIME]);
    await service.printed(new RegExp(`udp:127.0.0.1:${port}`));
    expect(await service.stop()).to.equal(0);
  });

  it("takes only the sockets of the name that it is given", async () => {
    const [web, snmp] = [await freePort(), await freePort()];
    const flags = ["-l", `127.0.0.1:${web}`, "-l", `127.0.0.1:${snmp}`, "--fdname=web:snmp"];
    const service = await activate(flags, serveWith({ listen: "systemd:snmp", communities }));
    await (await TcpManager.open(snmp)).ask(get(UPTIME));
    await service.printed(new RegExp(`tcp:127.0.0.1:${snmp}`));
    expect(service.stdout + service.stderr).not.to.include(`tcp:127.0.0.1:${web}`);
  });

  for (const [what, listen, wrapper, message] of [
    ["a wrong name", "systemd:smnp", [], "none has FileDescriptorName=smnp; the names are: snmp"],
    ["a wrapper", "systemd", ["/bin/sh", "-c", '"$@"; exit $?', "sh"], "for another process"],
    ["no socket", "systemd", ["/usr/bin/env", "-i"], "none was handed over"],
    ["a Unix socket", "systemd", [], "descriptor 3 cannot be used: it is not a TCP socket"],
  ]) {
    it(`explains ${what}`, async () => {
      const path = join(scratchFolder(), "socket");
      const command = [...wrapper, ...serveWith({ listen })];
      const service = await activate(["-l", path, "--fdname=snmp"], command);
      connect(path).on("error", () => {});
      expect(await service.ended).to.equal(1);
      expect(service.stderr).to.include(message);
    });
  }

  it("takes no socket twice", async () => {
    const port = await freePort();
    const serve = serveWith({ listen: ["systemd", "systemd"] });
    const service = await activate(["-l", `127.0.0.1:${port}`], serve);
    await TcpManager.open(port);
    expect(await service.ended).to.equal(1);
    expect(service.stderr).to.include("only once");
  });

  it("has example units that systemd accepts", async () => {
    const folder = join(scratchFolder(), "units");
    mkdirSync(folder);
    const units = ["mibwright.socket", "mibwright.service"].map((name) => {
      const text = readFileSync(join(root, "examples/systemd", name), "utf8");
      // The check wants the program to exist.
      writeFileSync(join(folder, name), text.replace(/^ExecStart=\S+/m, "ExecStart=/bin/true"));
      return join(folder, name);
    });
    const { status, stderr } = await run("systemd-analyze", ["verify", "--man=no", ...units]);
    expect(stderr).not.to.include("mibwright.");
    expect(status).to.equal(0);
  });
});
