// What other runtimes and systems do, by fakes laid over Node's sockets.
import { Socket } from "node:dgram";
import os from "node:os";
import { expect } from "chai";
import { withNativeZone } from "../../../agent/transport/zones.js";
import { newAgent, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { fake, systemError } from "../fakes.js";
import { BLOB, get, UPTIME, wireMib } from "./wire.js";

/** Has `judge` name the error, if any, with which a send fails. Node tells only a callback of it. */
function failSends(judge) {
  const { send } = Socket.prototype;
  fake(Socket.prototype, "send", function (message, ...rest) {
    const code = judge(this, message);
    if (!code) return send.call(this, message, ...rest);
    if (typeof rest.at(-1) === "function") {
      const [port, address] = rest;
      process.nextTick(rest.at(-1), Object.assign(systemError(code), { address, port }));
    }
  });
}

/** macOS refuses a datagram that is larger than the socket's send buffer. */
function actAsMacOs({ mayGrow }) {
  const sizes = new WeakMap();
  fake(Socket.prototype, "getSendBufferSize", function () {
    return sizes.get(this) ?? 9216;
  });
  fake(Socket.prototype, "setSendBufferSize", function (size) {
    if (!mayGrow) throw systemError("ENOBUFS");
    sizes.set(this, size);
  });
  failSends((socket, { length }) => length > socket.getSendBufferSize() && "EMSGSIZE");
}

describe("UDP", () => {
  it("keeps answering, and frees its port, where sockets do not report their queue", async () => {
    // As Deno's do.
    fake(Socket.prototype, "getSendQueueSize", undefined);
    fake(Socket.prototype, "getSendQueueCount", undefined);
    const { agent, manager } = await serving(wireMib, {});
    for (let asked = 1; asked <= 200; asked++) await manager.get([UPTIME]);
    const listen = agent.addresses[0];
    await agent.close();
    await newAgent({ listen }).agent.start();
  });

  it("reports a send that fails, once for as long as the error lasts", async () => {
    const { agent, manager, problems } = await serving(wireMib, {});
    let failed = 0;
    await manager.get([UPTIME]);
    failSends((socket) => socket.address().port === agent.port && ++failed && "EPERM");
    for (let sent = 0; sent < 5; sent++) manager.send(get(UPTIME));
    await until(() => failed === 5);
    expect(problems.map(({ kind }) => kind)).to.eql(["transport"]);
    expect(problems[0].message).to.match(/^an answer to 127\.0\.0\.1 was not sent: .*firewall/);
  });

  describe("with a send buffer of 9,216 bytes", () => {
    const wireBlob = "x".repeat(20_000);

    it("sends a larger answer", async () => {
      actAsMacOs({ mayGrow: true });
      const { manager } = await serving(wireMib, { wireBlob });
      expect((await manager.get([BLOB])).values[0]).to.have.length(20_000);
    });

    it("answers tooBig if the buffer cannot grow", async () => {
      actAsMacOs({ mayGrow: false });
      const { manager } = await serving(wireMib, { wireBlob });
      expect((await manager.get([BLOB])).status).to.equal("tooBig");
    });
  });
});

describe("an IPv6 zone", () => {
  beforeEach(() => {
    const interfaces = { "Ethernet 2": [{ address: "fe80::1", scopeid: 12 }] };
    fake(os, "networkInterfaces", () => interfaces);
  });

  for (const [platform, zone] of [
    ["win32", "12"],
    ["linux", "Ethernet 2"],
  ]) {
    it(`is "${zone}" on ${platform}, whether it is given by name or by number`, () => {
      fake(process, "platform", platform);
      for (const given of ["12", "Ethernet 2"]) {
        expect(withNativeZone(`fe80::9%${given}`)).to.equal(`fe80::9%${zone}`);
      }
      for (const host of ["fe80::9%other", "::1", "127.0.0.1"]) {
        expect(withNativeZone(host)).to.equal(host);
      }
    });
  }
});
