// The console's HTTP API on a lab of two devices. The first is being walked; the second is changed.
import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { ADVICE } from "../../../cli/refusals.js";
import { startConsole } from "../../../console/server.js";

const TOKEN = "soak";

export async function openConsoleOn(serving, oid) {
  const server = await startConsole({
    address: { protocol: "tcp", host: "127.0.0.1", port: 0 },
    probes: await serving.probe(),
    isEditable: true,
    hosts: [],
    token: TOKEN,
    page: new Map(),
    version: "0",
    advice: ADVICE,
    warn: console.warn,
  });

  async function send(method, path, body?, token = TOKEN) {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    const url = `http://127.0.0.1:${server.address.port}/api${path}`;
    const sent = request(url, { method, headers, agent: false }).end(JSON.stringify(body));
    return (await once(sent, "response"))[0];
  }

  async function call(method, path, body?) {
    const response = await send(method, path, body);
    assert.ok(response.statusCode < 300, `${method} ${path}: ${response.statusCode}`);
    return response.statusCode === 204 ? response.resume() : json(response);
  }

  const loads = {
    async "pages of the console"() {
      for (const path of ["/devices", "/log", "/devices/1/values?oid=1.3"]) await call("GET", path);
    },
    async changes(round) {
      await call("PUT", `/devices/2/values/${oid}`, { value: round });
      const { id } = await call("POST", "/devices/2/faults", { type: "silence", every: "1s" });
      await call("DELETE", `/devices/2/faults/${id}`);
    },
    async "undone changes"(round) {
      const response = await send("PUT", "/devices/2/values/sysContact.0", { value: `${round}` });
      await call("DELETE", `/changes/${response.resume().headers["change-id"]}`);
    },
    async "dropped streams"(round) {
      const stream = await send("GET", "/events");
      assert.equal(stream.statusCode, 200);
      if (round % 2) await once(stream, "data");
      stream.destroy();
    },
    "wrong tokens": async (round) =>
      assert.equal(
        (await send("GET", "/devices", undefined, `t${round}`)).resume().statusCode,
        401,
      ),
  };
  return { loads, close: () => server.close() };
}
