import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { Hono } from "hono";
import { MAX_BODY_BYTES } from "../../console/api/request.js";
import { sameSite } from "../../console/api/guards.js";
import { SWITCH } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { findTool } from "../support/environment.js";
import { cli, cliPath, launch, run, until } from "../support/processes.js";
import { openConsole, ownConsole } from "./consoles.js";

const SIMULATE = ["simulate", SWITCH, "--listen", "0"];

describe("the console's guards", () => {
  let lab;
  before(async () => (lab = await openConsole([...SIMULATE, "--ui-host", "Lab.example"])));
  after(() => lab?.stop());

  const statusOf = async (headers, path = "/api/devices") =>
    (await lab.raw("GET", path, { headers: { authorization: lab.authorization, ...headers } }))
      .status;

  it("wants the token on every route, and only in the header", async () => {
    expect(lab.link).to.match(/^http:\/\/127\.0\.0\.1:\d+\/#token=[\da-f]{48}$/);
    for (const [path, methods] of Object.entries((await lab.get("/openapi.json")).paths)) {
      for (const method of Object.keys(methods)) {
        const { status, text } = await lab.raw(
          method,
          `${path.replace(/\{\w+\}/g, "1")}?token=${lab.token}`,
        );
        expect([status, Object.keys(JSON.parse(text))], path).to.deep.equal([401, ["error"]]);
      }
    }
    for (const authorization of ["Bearer", "Bearer x", `${lab.authorization}0`, lab.token]) {
      expect(await statusOf({ authorization })).to.equal(401);
    }
    expect(await statusOf({ authorization: `bearer ${lab.token}` })).to.equal(200);
  });

  it("refuses a foreign Origin or Host, even with the token", async () => {
    const { port } = new URL(lab.origin);
    for (const origin of [
      "http://other.example",
      "null",
      "http://127.0.0.1:1",
      `${lab.origin}.other.example`,
    ]) {
      expect(await statusOf({ origin }), origin).to.equal(403);
    }
    for (const host of [`other.example:${port}`, "127.0.0.1.other.example", "192.0.2.1"]) {
      expect(await statusOf({ host, origin: `http://${host}` }), host).to.equal(403);
      expect(await statusOf({ host }, "/"), host).to.equal(403);
    }
    for (const host of [`127.0.0.1:${port}`, `LOCALHOST:${port}`, "[::1]:9000", "lab.example"]) {
      expect(await statusOf({ host, origin: `http://${host}` }), host).to.equal(200);
    }
  });

  it("takes any number as its Host on a wildcard, and still no foreign name", async () => {
    const app = new Hono().use(sameSite(["0.0.0.0"])).get("/", (context) => context.text(""));
    const statusFor = async (host) => (await app.request("/", { headers: { host } })).status;
    const hosts = ["192.0.2.1:8161", "[2001:db8::1]", "other.example"];
    expect(await Promise.all(hosts.map(statusFor))).to.deep.equal([200, 200, 403]);
  });

  it("serves the page and /healthz without the token, and with no data", async () => {
    const page = await lab.raw("GET", "/");
    expect(page.headers["content-security-policy"])
      .to.match(/^default-src 'none'; script-src 'self';/)
      .and.not.include("unsafe");
    expect(page.text).to.not.include(lab.token).and.not.include("//");
    expect((await lab.raw("GET", "/page.js")).headers["content-type"]).to.include("javascript");
    expect(await lab.raw("GET", "/healthz")).to.include({ status: 200, text: "ok\n" });
  });

  it("refuses a body that is too long, whether its length is declared or not", async () => {
    const body = JSON.stringify({ value: "x".repeat(MAX_BODY_BYTES) });
    expect((await lab.attempt("PUT", "/devices/1/values/sysName.0", body)).status).to.equal(413);
    const headers = { authorization: lab.authorization, "transfer-encoding": "chunked" };
    expect(
      (await lab.raw("PUT", "/api/devices/1/values/sysName.0", { headers, body })).status,
    ).to.equal(413);
  });

  it("answers the next request on the connection of a 413", async () => {
    const socket = connect(Number(new URL(lab.origin).port), "127.0.0.1");
    afterTest(() => socket.destroy());
    await once(socket, "connect");
    let received = "";
    socket.on("data", (chunk) => (received += chunk));
    const head = `HTTP/1.1\r\nHost: localhost\r\nAuthorization: ${lab.authorization}\r\n`;
    const put = `PUT /api/devices/1/values/sysName.0 ${head}`;
    const body = "x".repeat(4 * MAX_BODY_BYTES);
    const requests = [
      `${put}Content-Length: ${body.length}\r\n\r\n${body}`,
      `${put}Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
      `GET /api/devices ${head}\r\n`,
    ];
    const statuses = () => [...received.matchAll(/HTTP\/1.1 (\d+)/g)].map(([, status]) => status);
    for (const [at, request] of requests.entries()) {
      socket.write(request);
      await until(() => statuses().length > at);
    }
    expect(statuses()).to.deep.equal(["413", "413", "200"]);
  });

  it("takes MIBWRIGHT_TOKEN without printing it, and ends on a signal though a stream is open", async () => {
    const own = await ownConsole([...SIMULATE, "--devices", "2", "--threads", "2"], {
      env: { MIBWRIGHT_TOKEN: "Given-1\n" },
    });
    expect((await own.follow()).response.status).to.equal(200);
    expect(await own.running.stop()).to.equal(0);
    expect(own.running.stdout).to.not.include("Given-1");
    expect(own.running.stderr).to.equal("");
  });

  it("says so, and ends, if its port is taken or its address is none", async () => {
    for (const command of [SIMULATE, ["serve", "--listen", "0"]]) {
      const taken = await cli([...command, "--ui", new URL(lab.origin).host]);
      expect([taken.status, taken.stdout]).to.deep.equal([1, ""]);
      expect(taken.stderr).to.include("the port is in use");
    }
    expect((await cli([...SIMULATE, "--ui", "everywhere"])).status).to.equal(2);
  });

  it("warns when it is not on loopback", async function () {
    const isAllowed =
      findTool("unshare") && (await run("unshare", ["-rn", "ip", "link"])).status === 0;
    if (!isAllowed && !process.env.MIBWRIGHT_NO_SKIP) return this.skip();
    const args = ["simulate", SWITCH, "--listen", "0.0.0.0:0", "--ui", "0.0.0.0:8161"];
    const script = 'ip link set lo up && exec "$@"';
    const running = launch("unshare", [
      "-rn",
      "sh",
      "-c",
      script,
      "-",
      process.execPath,
      cliPath,
      ...args,
    ]);
    afterTest(() => running.stop("SIGKILL"));
    await running.printed(/console: http:\/\/127\.0\.0\.1:8161\//);
    await running.printed(/the console on 0\.0\.0\.0:8161 is not on loopback/);
  });

  it("is not among what a command loads at its start", () => {
    const files = new Set();
    const add = (file, pattern) => {
      files.add(file);
      for (const [, path] of readFileSync(file, "utf8").matchAll(pattern)) {
        const imported = join(dirname(file), path);
        if (!files.has(imported)) add(imported, /(?:from |import )["'](\.\.?\/[^"']+)["']/g);
      }
    };
    add(cliPath, /(?:from |import |import\()["'](\.[^"']+)["']/g);
    const code = [...files].map((file) => readFileSync(file, "utf8")).join("");
    expect(code.includes("--devices"), "the simulator's command").to.equal(true);
    expect(code.match(/^\/\/ (console\/|.*node_modules\/@?hono).*/gm)).to.equal(null);
  });
});
