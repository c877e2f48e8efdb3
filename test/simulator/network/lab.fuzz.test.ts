import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { InputError } from "../../../support/errors.js";
import { damage, FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { saved, stoppedClock } from "../device/devices.js";
import { SWITCH } from "./labs.js";

/** Addresses are never damaged, so nothing listens or sends beyond loopback. */
const DEVICES = `listen: udp:127.0.0.1:0
devices:
  - { name: a, source: ${JSON.stringify(SWITCH)}, count: 2, live: true }
  - { name: b, source: ${JSON.stringify(SWITCH)}, count: 2, behaviours: [{ type: traffic }] }
`;
const LINKS = [
  "{ from: a-1, fromPort: 1, to: a-2, toPort: Gi0/16 }",
  "{ from: b, to: a, uplinks: 2 }",
  "{ from: b, to: b }",
];
const STEPS = [
  "{ at: 1s, for: 2s, device: a-1, fault: { type: flap, ifIndex: 1 } }",
  "{ at: 2s, every: 3s, for: 1s, device: b, fault: { type: reboot } }",
  "{ at: 1s, for: 3s, stagger: 1s, device: a, set: { ifAdminStatus.2: down } }",
  "{ at: 3s, device: 3, notify: linkDown, values: { ifIndex: 3 }, rate: 10, count: 5 }",
  "{ at: 2s, for: 2s, behaviour: { type: traffic, load: 0.5, period: 1m, ports: [1, 2] } }",
];

describe("a lab file with a damaged link or step", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("is refused with a message, or runs with both ends of each link in the same state", async () => {
    const pass = stoppedClock();
    const random = randomSource(28);
    let started = 0;
    for (let run = 0; run < 30 * FUZZ_SCALE; run++) {
      const lines = [...LINKS, ...STEPS];
      const at = random(lines.length);
      lines[at] = random(2)
        ? String(damage(Buffer.from(lines[at]), random))
        : lines[at].replace(/\d+/g, (number) => (random(3) ? number : random(18)));
      const items = lines.map((line) => `  - ${line}\n`);
      items.splice(LINKS.length, 0, "scenario:\n");
      const file = saved("lab.yaml", `${DEVICES}links:\n${items.join("")}`);
      await using lab = await startLab(file, { onWarning() {} }).catch((error) => {
        expect(error, `${lines[at]}: ${error.stack}`).to.be.instanceOf(InputError);
      });
      if (!lab) continue;
      started++;
      for (let second = 0; second < 6; second++, pass(1)) {
        for (const { from, to, isUp } of lab.links()) {
          for (const { device, ifIndex } of [from, to]) {
            const status = lab.devices[device - 1].get(`ifOperStatus.${ifIndex}`);
            expect(
              status === "up",
              `${lines[at]}, second ${second}, port ${ifIndex} of ${device}`,
            ).to.equal(isUp);
          }
        }
      }
    }
    expect(started).to.be.above(5);
  });
});
