// The API of `simulate`, on two threads. Each change is checked by what net-snmp then reads.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import {
  HC_OCTETS,
  NAME,
  OCTETS,
  SPEED,
  STATUS,
  SWITCH,
  snmptrapd,
  UPTIME,
} from "../simulator/device/devices.js";
import { needs, scratchFolder } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { until } from "../support/processes.js";
import { openConsole, OVEN, ownConsole, switches } from "./consoles.js";

describe("the console's API", () => {
  needs("snmpget", "snmptrapd", "curl", "bash");
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  const numbersOf = ({ devices }) => devices.map(({ number }) => number);
  const namesOf = (list) => list.map(({ name }) => name);

  itRuns("docs/console.md");

  it("lists the devices of all threads in order, by the page and by a search", async () => {
    const first = await lab.get("/devices?limit=5");
    expect([numbersOf(first), first.total, first.next]).to.deep.equal([[1, 2, 3, 4, 5], 8, 5]);
    expect(first.devices[1]).to.include({ name: "sw-2", source: "switch.snmprec" });
    const rest = await lab.get("/devices?limit=3&after=5");
    expect([numbersOf(rest), rest.next]).to.deep.equal([[6, 7, 8], null]);
    expect(numbersOf(await lab.get("/devices?search=SW-6"))).to.deep.equal([6]);
    expect(numbersOf(await lab.get(`/devices?search=${await lab.addressOf(7)}`))).to.deep.equal([
      7,
    ]);
  });

  it("gives values with their names, types, labels and units", async () => {
    const { values } = await lab.get("/devices/2/values?oid=ifTable");
    expect(values.find(({ oid }) => oid === STATUS)).to.include({
      name: "ifOperStatus.2",
      type: "Integer32",
      value: 1,
      label: "up",
    });
    expect(values.every(({ oid }) => oid.startsWith("1.3.6.1.2.1.2.2."))).to.equal(true);
    expect(await lab.get("/devices/2/values/ACME-OVEN-MIB::ovenHeat.0")).to.include({
      value: 215,
      text: "21.5",
      units: "degrees",
    });
    expect((await lab.get(`/devices/2/values/.${HC_OCTETS}`)).value).to.equal(
      await lab.snmpget(2, HC_OCTETS),
    );
  });

  it("gives every value once, however small the pages are", async () => {
    for (const query of ["", "&tables=false", "&search=oven"]) {
      const { values: all } = await lab.get(`/devices/6/values?${query}`);
      const paged = [];
      for (let after = ""; after !== null;) {
        const page = await lab.get(
          `/devices/6/values?limit=3${query}${after && `&after=${after}`}`,
        );
        paged.push(...page.values);
        after = page.next;
      }
      expect(all.length).to.be.above(3);
      expect(paged).to.deep.equal(all);
      expect(namesOf(all).includes("ovenTrayWait.1.98")).to.equal(query !== "&tables=false");
    }
  });

  it("gives the tree by name, and a table with missing cells row by row", async () => {
    const [root] = (await lab.get("/devices/6/tree")).children;
    const { children: top } = await lab.get(`/devices/6/tree?oid=${root.oid}`);
    expect(namesOf(top)).to.deep.equal(["mib-2", "enterprises.32473", "snmpEngine"]);
    const { children } = await lab.get("/devices/6/tree?oid=oven");
    expect(children.map(({ kind }) => kind)).to.deep.equal(["scalar", "scalar", "table"]);
    expect(children[0].description).to.match(/^How hot it is, by the <img/);

    const rows = [];
    for (let after = ""; after !== null;) {
      const page = await lab.get(
        `/devices/6/table?oid=ovenTrayTable&limit=1${after && `&after=${after}`}`,
      );
      rows.push(...page.rows.map(({ text, cells }) => [text, ...cells.map((cell) => cell?.value)]));
      after = page.next;
    }
    expect(rows).to.deep.equal([
      ['"a"', 4, undefined],
      ['"b"', undefined, 20],
      ['"c"', 6, 30],
    ]);
  });

  it("sets, adds and takes away values, on one device alone", async () => {
    const put = (name, body) => lab.call("PUT", `/devices/2/values/${name}`, body);
    expect(await put("sysName.0", { value: "core" })).to.include({ oid: NAME, value: "core" });
    await put("ifOperStatus.2", { value: "down" });
    await put("ovenIsOpen.0", { value: "true" });
    await put(HC_OCTETS, { value: "18446744073709551615" });
    await put('ovenTrayWait."a"', { value: 5 });
    await put(`${OVEN}.9.0`, { type: "Gauge32", value: 7 });
    await put(`${OVEN}.10.0`, { value: { type: "OctetString", hex: "00ff" } });
    const oids = [
      NAME,
      STATUS,
      `${OVEN}.2.0`,
      HC_OCTETS,
      `${OVEN}.3.1.3.1.97`,
      `${OVEN}.9.0`,
      `${OVEN}.10.0`,
    ];
    expect(await lab.snmpget(2, ...oids)).to.equal(
      '"core"\n2\n1\n18446744073709551615\n5\n7\n"00 FF "',
    );
    expect(await lab.snmpget(4, NAME)).to.equal('"sw-4"');
    await lab.call("DELETE", `/devices/2/values/${OVEN}.9.0`);
    expect(await lab.snmpget(2, `${OVEN}.9.0`)).to.include("No Such");
  });

  it("takes a body as Windows saves it", async () => {
    const body = Buffer.from('\ufeff{ "value": "Köln" }\r\n', "utf16le");
    expect((await lab.call("PUT", "/devices/3/values/sysContact.0", body)).value).to.equal("Köln");
  });

  it("shows text that ends in a zero as text, with its octets, where the MIB says that it is text", async () => {
    for (const [name, hex, text] of [
      ["sysContact.0", "65746800", "eth"],
      ["sysContact.0", "4bf66c6e", "4b f6 6c 6e"],
      ["sysContact.0", "0000", "00 00"],
      ["sysContact.0", "610162", "61 01 62"],
      ["ifPhysAddress.1", "616263646500", "61:62:63:64:65:00"],
      [`${OVEN}.11.0`, "4bf66c6e", "4b f6 6c 6e"],
    ]) {
      const body = { type: "OctetString", hex };
      expect(await lab.call("PUT", `/devices/3/values/${name}`, body)).to.include({ hex, text });
    }
  });

  it("begins, lists and ends faults", async () => {
    const { id } = await lab.call("POST", "/devices/4/faults", { type: "silence" });
    const later = await lab.call("POST", "/devices/4/faults", {
      type: "loss",
      rate: 1,
      after: "1h",
    });
    expect(await lab.answers(4)).to.equal(false);
    const { devices } = await lab.get("/devices?faulty=true");
    expect(
      devices.map(({ number, faults }) => [number, faults.map(({ active }) => active)]),
    ).to.deep.equal([[4, [true, false]]]);
    for (const each of [id, later.id]) await lab.call("DELETE", `/devices/4/faults/${each}`);
    expect(await lab.snmpget(4, NAME)).to.equal('"sw-4"');
    expect((await lab.attempt("DELETE", `/devices/4/faults/${id}`)).status).to.equal(404);

    await lab.call("POST", "/devices/4/faults", { type: "silence", for: "20ms" });
    await until(async () => (await lab.get("/devices/4/faults")).faults.length === 0);
  });

  it("begins and ends behaviours, and reboots", async () => {
    const speed = await lab.snmpget(5, SPEED);
    const { id } = await lab.call("POST", "/devices/5/behaviours", {
      type: "cycle",
      oid: SPEED,
      values: [42],
      every: "1h",
    });
    expect(await lab.snmpget(5, SPEED)).to.equal("42");
    expect((await lab.get("/devices/5/behaviours")).behaviours).to.have.length(1);
    await lab.call("DELETE", `/devices/5/behaviours/${id}`);
    expect(await lab.snmpget(5, SPEED)).to.equal(speed);

    const uptime = Number(await lab.snmpget(5, UPTIME));
    await lab.call("POST", "/devices/5/reboot");
    expect(await lab.snmpget(5, OCTETS)).to.equal("0");
    expect(Number(await lab.snmpget(5, UPTIME))).to.be.below(uptime);
  });

  it("sends notifications with given values or the device's own, and ends a lab file's fault", async () => {
    const receiver = await snmptrapd();
    const targets = [{ address: receiver.address, community: "public" }];
    const devices = [{ source: SWITCH, faults: [{ type: "error", oid: "sysName" }] }];
    const own = await ownConsole(["simulate", switches(1, { targets, devices })]);
    const stream = await own.follow();
    const notify = (body) => own.call("POST", "/devices/1/notifications", body);
    expect((await notify({ name: "linkDown", index: 2 })).deliveries[0].status).to.equal("sent");
    await notify({ name: "ovenTooHot", values: { "ovenHeat.0": 3000 } });
    const lines = (await receiver.lines(3)).join("\n");
    expect(lines)
      .to.match(new RegExp(`1.3.6.1.6.3.1.1.5.3\t.*${STATUS} 1$`, "m"))
      .and.include(`${OVEN}.1.0 3000`);
    expect(
      (await stream.seen((each) => each.notification?.name === "ovenTooHot")).answer[0].text,
    ).to.equal("300.0");
    expect(namesOf((await own.get("/devices/1/notifications")).notifications))
      .to.include("linkUp")
      .and.not.include("ospfIfStateChange");

    expect(await own.snmpget(1, NAME)).to.include("genError");
    const [{ id }] = (await own.get("/devices/1/faults")).faults;
    await own.call("DELETE", `/devices/1/faults/${id}`);
    expect(await own.snmpget(1, NAME)).to.not.include("genError");
  });

  it("reaches each file of a folder, also under snmpsim", async () => {
    const folder = scratchFolder();
    for (const name of ["core", "edge"]) cpSync(SWITCH, join(folder, `${name}.snmprec`));
    for (const args of [
      ["simulate", folder, "--listen", "0"],
      ["snmpsim", `--data-dir=${folder}`, "--agent-udpv4-endpoint=127.0.0.1:0"],
    ]) {
      const own = await ownConsole(args);
      expect((await own.get("/devices/1/contexts")).contexts).to.deep.equal(["core", "edge"]);
      await own.call("PUT", "/devices/1/values/sysName.0?context=edge", { value: "moved" });
      expect(await own.snmpget(1, "-cedge", NAME)).to.equal('"moved"');
      expect(await own.snmpget(1, "-ccore", NAME)).to.not.equal('"moved"');
    }
  });

  it("begins a behaviour or a flap in the file that it names, or else in the default file", async () => {
    const folder = scratchFolder();
    for (const name of ["core", "edge"]) cpSync(SWITCH, join(folder, `${name}.snmprec`));
    const own = await ownConsole(["simulate", folder, "--listen", "0"]);
    const inBoth = (oid) => Promise.all(["-ccore", "-cedge"].map((c) => own.snmpget(1, c, oid)));
    await own.call("POST", "/devices/1/faults?context=edge", { type: "flap", ifIndex: 2 });
    expect(await inBoth(STATUS)).to.deep.equal(["1", "2"]);
    const cycle = (value) => ({ type: "cycle", oid: SPEED, values: [value], every: "1h" });
    await own.call("POST", "/devices/1/behaviours", cycle(5));
    expect(await inBoth(SPEED)).to.deep.equal(["5", "1000"]);
    await own.call("POST", "/devices/1/behaviours", { ...cycle(6), context: "edge" });
    expect(await inBoth(SPEED)).to.deep.equal(["5", "6"]);
  });

  it("does not count ended behaviours towards the limit", async () => {
    const own = await ownConsole(["simulate", switches(1)]);
    const behaviour = { type: "counter", oid: OCTETS, rate: 0 };
    const begin = () => own.attempt("POST", "/devices/1/behaviours", behaviour);
    for (let batch = 0; batch < 10; batch++) await Promise.all(Array.from({ length: 100 }, begin));
    expect((await begin()).body.error).to.include("at most 1000 behaviours");
    await own.call("DELETE", "/devices/1/behaviours/1");
    expect((await begin()).status).to.equal(200);
  });

  it("searches by a module's name, a table's name, and an OID with a leading dot", async () => {
    for (const [search, wanted] of [
      ["IF-MIB::ifSpeed.2", ["ifSpeed.2"]],
      [`.${SPEED}`, ["ifSpeed.1"]],
      ["ifXTable", ["ifHCInOctets.1"]],
      ["ifxtab", ["ifHCInOctets.1"]],
    ]) {
      const { values } = await lab.get(`/devices/1/values?search=${search}`);
      expect(namesOf(values), search).to.deep.equal(wanted);
    }
  });

  it("takes public for the default file of snmpsim's folder, and sets nothing where there is none", async () => {
    const folder = scratchFolder();
    const engines = [["core", "public"], ["edge"], ["core", "edge"]].flatMap((names, at) => {
      for (const name of names) cpSync(SWITCH, join(folder, `lab-${at}`, `${name}.snmprec`));
      return [
        `--v3-engine-id=010203040${at}`,
        `--data-dir=${join(folder, `lab-${at}`)}`,
        "--agent-udpv4-endpoint=127.0.0.1:0",
      ];
    });
    const own = await ownConsole(["snmpsim", ...engines]);
    const rename = (device) =>
      own.attempt("PUT", `/devices/${device}/values/sysName.0`, { value: "moved" });
    for (const [device, community] of [
      [1, "public"],
      [2, "edge"],
    ]) {
      expect((await rename(device)).body.value).to.equal("moved");
      expect(await own.snmpget(device, `-c${community}`, NAME)).to.equal('"moved"');
    }
    expect(await own.get("/devices/1")).to.include({ name: "moved", source: "lab-0" });
    expect((await rename(3)).body.error).to.include("?context=NAME");
  });

  for (const [method, path, body, status, cause] of [
    ["GET", "/devices/9", undefined, 404, "there is no device 9"],
    ["GET", "/devices/one/values", undefined, 400, "device: expected a whole number"],
    [
      "GET",
      "/devices?limit=100000",
      undefined,
      400,
      "limit: expected a whole number from 1 to 1000",
    ],
    ["GET", "/devices/2/values?oid=ifTabel", undefined, 400, '"ifTable"'],
    ["GET", "/devices/2/values?context=x", undefined, 404, 'no context "x"'],
    ["GET", "/devices/2/values/sysORID.1", undefined, 404, "no value at sysORID.1"],
    ["GET", "/devices/2/table?oid=system", undefined, 400, "table at system"],
    ["PUT", "/devices/2/values/sysName", { value: "a" }, 400, "needs an instance of 0"],
    ["PUT", "/devices/2/values/ifOperStatus.1", { value: "dwon" }, 400, '"down"'],
    ["PUT", "/devices/2/values/sysName.0", { valeu: "a" }, 400, "unknown key"],
    ["PUT", "/devices/2/values/sysName.0", "value=a", 400, "not JSON"],
    ["POST", "/devices/2/faults", { type: "loss", rate: 5 }, 400, "rate: expected a share"],
    ["POST", "/devices/2/faults", { type: "flap", ifIndex: 9 }, 400, "nothing at ifOperStatus.9"],
    ["POST", "/devices/2/notifications", { name: "linkUp", index: 9 }, 400, "nothing at ifIndex.9"],
    ["PUT", "/devices/2/values/ifTable", { value: 3 }, 400, "ifTable is a table, and not a value"],
    ["POST", "/devices/2/notifications", { name: "sysName" }, 400, "not a notification"],
    ["PUT", "/devices", {}, 405, "takes GET, POST"],
    ["GET", "/chassis", undefined, 404, "no such route"],
  ]) {
    it(`answers ${method} ${path} with ${status} and: ${cause}`, async () => {
      const answer = await lab.attempt(method, path, body);
      expect(answer.status).to.equal(status);
      expect(answer.body.error).to.include(cause);
    });
  }

  it("has an OpenAPI document that its own answers and the manual's bodies fit", async () => {
    const { openapi, paths } = await lab.get("/openapi.json");
    const ajv = new Ajv2020({ strict: false, validateFormats: false });
    const fits = ({ content }, data) => ajv.validate(content["application/json"].schema, data);
    expect(openapi).to.equal("3.1.0");
    expect(paths["/api/events"].get.responses[200].content).to.have.key("text/event-stream");
    await lab.call("POST", "/devices/8/faults", { type: "delay", by: "1ms" });
    await lab.snmpget(8, NAME, `${OVEN}.99.0`);
    for (const [path, { get }] of Object.entries(paths)) {
      if (!get || path === "/api/events") continue;
      const answer = await lab.get(
        `${path.slice(4).replace("{device}", "8").replace("{name}", NAME).replace("{notification}", "linkUp")}?oid=ifTable`,
      );
      expect(fits(get.responses[200], answer), `${path}: ${ajv.errorsText()}`).to.equal(true);
    }
    const { requestBody } = paths["/api/devices/{device}/faults"].post;
    expect(
      [{ type: "delay", by: "2s" }, { type: "silence" }, { type: "delay" }].map((each) =>
        fits(requestBody, each),
      ),
    ).to.deep.equal([true, true, false]);
  });
});
