import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { connect, SessionError } from "mibwright/manager";
import { snmpv2Mib } from "mibwright/mibs";
import { SeenOids } from "../../../manager/walk/seen-oids.js";
import { ops, userOf } from "../../agent/security/v3.js";
import { oddDevice } from "../../simulator/recorder/odd-device.js";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { itRuns } from "../../support/pages.js";
import { run } from "../../support/processes.js";
import { clientOf, rejection } from "./support.js";

async function started(options = {}) {
  const port = await freePort();
  const listen = ["udp", "tcp"].map((protocol) => `${protocol}:127.0.0.1:${port}`);
  const { agent } = newAgent({ listen, users: [ops], system: { name: "core" }, ...options });
  await agent.start();
  return { agent, port };
}

const nameAt = (client, options?) => client.use(snmpv2Mib).get("sysName", options);

describe("a client's connection", () => {
  itRuns("docs/manager.md");

  it("speaks every version over UDP and TCP, also after a pause", async () => {
    const { port } = await started();
    for (const protocol of ["udp", "tcp"]) {
      for (const options of [{ version: 1 }, {}, { user: ops }]) {
        const client = clientOf(`${protocol}:127.0.0.1:${port}`, options);
        expect(await Promise.all([nameAt(client), nameAt(client)])).to.eql(["core", "core"]);
        await sleep(2);
        expect(await nameAt(client)).to.equal("core");
      }
    }
  });

  it("tells a timeout, a refusal, an abort and its own closing apart", async () => {
    const { port } = await started();
    const silent = (options?) => clientOf(port, { community: "stranger", ...options });
    const timeout = await rejection(nameAt(silent({ timeout: 10, retries: 1 })));
    expect(timeout).to.be.instanceOf(SessionError).and.include({ kind: "timeout" });
    expect(await rejection(nameAt(clientOf(port, { user: userOf("who") })))).to.include({
      kind: "refused",
    });
    expect(await rejection(nameAt(clientOf(`tcp:127.0.0.1:${await freePort()}`)))).to.include({
      kind: "network",
    });

    const [controller, closing] = [new AbortController(), silent()];
    const { signal } = controller;
    const aborted = [
      nameAt(silent(), { signal }),
      nameAt(silent({ signal })),
      silent().walk("1.3", { signal }).next(),
      silent().use(snmpv2Mib).list("sysORTable", { signal }),
    ].map(rejection);
    const closed = rejection(nameAt(closing));
    controller.abort();
    await closing.close();
    for (const error of [...aborted, rejection(nameAt(clientOf(port), { signal }))])
      expect(await error).to.equal(signal.reason);
    expect(await closed).to.include({ kind: "closed" });
    expect(await rejection(nameAt(closing))).to.include({ kind: "closed" });
  });

  it("sends a request once on a connection, and again only on a new one", async () => {
    const received = [];
    const server = createServer((socket) =>
      socket.on("data", () => received.push(socket) === 1 && socket.destroy()),
    ).listen(0, "127.0.0.1");
    afterTest(() => server.close());
    await once(server, "listening");
    const client = clientOf(`tcp:127.0.0.1:${server.address().port}`, { timeout: 100, retries: 6 });
    expect(await rejection(nameAt(client))).to.include({ kind: "timeout" });
    expect([received.length, new Set(received).size]).to.eql([2, 2]);
  });

  it("takes a reply that came while the program was busy", async () => {
    const device = await oddDevice(() => "1.3.6.1", {
      fault: () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250),
    });
    const walk = clientOf(device.port, { timeout: 200, retries: 0 }).walk("1.3.6");
    expect((await walk.next()).value).to.include({ oid: "1.3.6.1" });
    await walk.return();
  });

  it("names what is wrong with its arguments, and shows no secret", () => {
    for (const [address, options, message] of [
      ["127.0.0.1", {}, "connect: community: missing"],
      ["127.0.0.1", { comunity: "s3cret" }, "did you mean"],
      ["127.0.0.1", { community: "s3cret", version: 3 }, "user: missing"],
      ["127.0.0.1", { user: { name: "a", priv: ops.priv } }, "needs auth too"],
      ["s3cret@127.0.0.1", { community: "a" }, "expected an address"],
    ]) {
      expect(() => connect(address, options))
        .to.throw(message)
        .with.property("message")
        .that.does.not.include("s3cret");
    }
  });

  it("walks an endless device no faster than it is read, and stops on request", async () => {
    const device = await oddDevice((oid) => `1.3.6.${Number(oid.split(".")[3] ?? 0) + 1}`);
    for await (const { value } of clientOf(device.port).walk("1.3.6")) {
      if (value === 100) await sleep(50);
      if (value === 101) break;
    }
    expect(device.requests).to.be.within(5, 6);
  });

  it("remembers a bounded number of OIDs, and takes a forgotten one for a loop", () => {
    const seen = new SeenOids(10);
    for (let arc = 0; arc < 200; arc += 2) seen.add([1, arc]);
    const areNew = [190, 191, 191, 2, 3].map((arc) => seen.add([1, arc]));
    expect(areNew).to.eql([false, true, false, false, false]);
  });
});

describe("many clients", () => {
  needs("bash");

  for (const protocol of ["udp", "tcp"]) {
    it(`work over ${protocol} with 1,024 descriptors, and let the program end unclosed`, async () => {
      const { port } = await started();
      const program = `import { connect } from "mibwright/manager";
        const clients = Array.from({ length: 1500 }, () =>
          connect("${protocol}:127.0.0.1:${port}", { community: "public" }));
        const answers = await Promise.all(clients.map((each) => each.get(["1.3.6.1.2.1.1.5.0"])));
        console.log(answers.filter(([{ value }]) => String(value) === "core").length);`;
      const script = 'ulimit -n 1024; exec "$0" --input-type=module -e "$1"';
      const result = await run("bash", ["-c", script, process.execPath, program], { cwd: root });
      expect(result).to.eql({ status: 0, stdout: "1500\n", stderr: "" });
    });
  }
});

describe("a client under a test runner's fake timers", () => {
  it("still closes its socket, so that the program ends", async () => {
    const { port } = await started();
    const program = `import { connect } from "mibwright/manager";
      globalThis.setImmediate = globalThis.setTimeout = () => {};
      const client = connect("127.0.0.1:${port}", { community: "public" });
      const [{ value }] = await client.get(["1.3.6.1.2.1.1.5.0"]);
      console.log(String(value));`;
    const options = { cwd: root, timeout: 20_000 };
    const result = await run(process.execPath, ["--input-type=module", "-e", program], options);
    expect(result).to.eql({ status: 0, stdout: "core\n", stderr: "" });
  });
});
