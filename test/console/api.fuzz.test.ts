// Whatever is called and whatever the device is sent, the console answers with JSON and stays up.
import { expect } from "chai";
import fc from "fast-check";
import { PduType } from "../../agent/message/pdu.js";
import { Manager, NAME, text } from "../simulator/device/devices.js";
import { requestBytes } from "../support/agents.js";
import { damage, FUZZ_SCALE, randomSource } from "../support/fuzz.js";
import { openConsole, OVEN, switches } from "./consoles.js";

const name = fc.oneof(
  fc.constantFrom(
    "sysName.0",
    "ifTable",
    "ifOperStatus.1",
    "ifPhysAddress.1",
    "ifInOctets.1",
    "linkDown",
    'ovenTrayWait."a"',
    "1",
    "0.0",
    `${OVEN}.1.0`,
    "1.3.9999999999",
    "__proto__",
    "iso",
  ),
  fc.string({ unit: "grapheme" }),
);
const value = fc.oneof(name, fc.integer({ min: -2, max: 9 }), fc.jsonValue({ maxDepth: 2 }));
const type = fc.constantFrom(
  "delay",
  "loss",
  "error",
  "flap",
  "counter",
  "wander",
  "cycle",
  "Gauge32",
  "Opaque",
  "IpAddress",
);
const some = (shape) =>
  fc
    .subarray(Object.keys(shape), { maxLength: 3 })
    .chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, shape[key]]))));
const query = some({
  oid: name,
  after: name,
  search: name,
  limit: value,
  tables: value,
  device: value,
});
const body = fc.oneof(
  fc.record({ value }),
  fc.record({ type, value }),
  fc.record({ name, values: fc.dictionary(name, value, { maxKeys: 2 }) }),
  fc.record({
    type: fc.constant("cycle"),
    oid: name,
    values: fc.array(value, { maxLength: 2 }),
    every: fc.nat(),
  }),
  some({ type, oid: name, hex: name, rate: value, by: value, ifIndex: value, name, index: value }),
  fc.jsonValue(),
);

describe("the console, on random input", () => {
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(3), "--threads", "2"])));
  after(() => lab?.stop());

  it("undoes any changes in any order, back to the recorded values", async () => {
    const random = randomSource(29);
    const pick = (list) => list[random(list.length)];
    const names = ["sysName.0", "ifAdminStatus.1", "ifOperStatus.1", "ifSpeed.1"];
    const changes = [
      () => ["PUT", `/values/${pick(names)}`, { text: String(1 + random(2)) }],
      () => ["DELETE", `/values/${pick(names)}`],
      () => ["POST", "/faults", { type: "flap", ifIndex: 1 }],
      () => ["POST", "/behaviours", { type: "cycle", oid: pick(names), values: [2], every: "1h" }],
    ];
    const values = () =>
      Promise.all(names.map(async (each) => (await lab.get(`/devices/2/values/${each}`)).value));
    const recorded = await values();
    for (let round = 0; round < 10 * FUZZ_SCALE; round++) {
      for (let count = 0; count < 6; count++) {
        const [method, path, sent] = pick(changes)();
        await lab.attempt(method, `/devices/2${path}`, JSON.stringify(sent));
      }
      const made = (await lab.get("/changes")).changes;
      expect(made).to.not.eql([]);
      while (made.length > 0)
        await lab.call("DELETE", `/changes/${made.splice(random(made.length), 1)[0].id}`);
      expect(await values()).to.eql(recorded);
    }
  });

  it("answers every call with a result or a cause", async () => {
    const routes = Object.entries((await lab.get("/openapi.json")).paths)
      .filter(([path]) => path !== "/api/events")
      .flatMap(([path, methods]) => Object.keys(methods).map((method) => [method, path.slice(4)]));
    const call = fc.asyncProperty(
      fc.constantFrom(...routes),
      fc.constantFrom(1, 2),
      name,
      query,
      body,
      async ([method, pattern], device, part, given, sent) => {
        const path = pattern
          .replace("{device}", device)
          .replace(/\{\w+\}/, () => encodeURIComponent(part));
        const answer = await lab.attempt(
          method,
          `${path}?${new URLSearchParams(given)}`,
          method === "get" ? undefined : JSON.stringify(sent),
        );
        expect(answer.status, answer.body.error).to.be.oneOf([200, 400, 404, 405]);
        // The later calls need the device.
        const [last] = (await lab.get("/changes?limit=1")).changes;
        if (last?.type === "remove") await lab.call("DELETE", `/changes/${last.id}`);
      },
    );
    await fc.assert(call, { seed: 18, numRuns: 400 * FUZZ_SCALE });
  });

  it("words the log of damaged messages", async () => {
    const manager = new Manager(Number((await lab.addressOf(3)).split(":")[2]));
    const random = randomSource(18);
    const whole = requestBytes(PduType.Set, [[NAME, text("x")], `${OVEN}.1.0`], {
      community: "public",
    });
    for (let round = 0; round < 10 * FUZZ_SCALE; round++) {
      for (let count = 0; count < 40; count++) manager.send(damage(whole, random));
      await manager.get([NAME]);
      expect((await lab.get("/log?device=3&limit=40")).entries).to.have.length(40);
    }
    expect(lab.running.stderr).to.not.include("fault in mibwright");
  });
});
