// A lab as a network: a large linked fleet beside a plain one, moving counters, and storms.
// BENCH_ONLY picks some of them: fleet, counters, storm.
// BENCH_BASELINE may name the command of another build, which then serves the plain fleet.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchFolder, shared } from "../support/environment.js";
import { contest } from "./support/contest.js";
import { bulkFrom, HOST, leanWalk, startSimulator } from "./support/simulators.js";

const FLEET = 10_000;
const FIRST_PORT = 20_000;
const source = shared("recordings", "cisco-c3750.snmprec.bz2");
const behaviours = [{ type: "traffic", load: 0.3, period: "1d" }];

function labFile(lab) {
  const file = join(scratchFolder(), "lab.json");
  writeFileSync(file, JSON.stringify(lab));
  return file;
}

async function measureFleet(title, args, command?) {
  const peer = await startSimulator(args, FIRST_PORT, command);
  const ready = { time: peer.readyMs, cpu: peer.cpuMs(), memory: peer.memory("VmHWM") };
  // From lldpRemoteSystemsData on, so that each device looks at its neighbours.
  for (let place = 0; place < FLEET; place++) {
    assert.ok(
      (await leanWalk(FIRST_PORT + place, 25, 25, [1, 0, 8802, 1, 1, 2, 1, 4])).values >= 25,
    );
  }
  await sleep(3000); // For the collector to finish.
  const before = peer.cpuMs();
  await sleep(3000);
  const result = { ...ready, polled: peer.memory("VmHWM") };
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;
  console.log(`${FLEET} ${title}`);
  console.log(`  ready in ${ready.time.toFixed(0)} ms (${ready.cpu.toFixed(0)} ms of CPU)`);
  console.log(
    `  memory: ${megabytes(ready.memory)}; after each has answered, ${megabytes(result.polled)}`,
  );
  console.log(`  CPU in 3 idle seconds: ${(peer.cpuMs() - before).toFixed(1)} ms`);
  await peer.stop();
  return result;
}

async function fleets() {
  const args = [source, "--devices", FLEET];
  const plain = await measureFleet("devices from cisco-c3750", args, process.env.BENCH_BASELINE);
  const file = labFile({
    devices: [
      { name: "dist", source, count: FLEET / 5, behaviours },
      { name: "access", source, count: (FLEET * 4) / 5, behaviours },
    ],
    links: [
      { from: "dist", to: "dist" },
      { from: "access", to: "dist", uplinks: 2 },
    ],
  });
  const linked = await measureFleet("of them with identities, 18,000 links and traffic", [file]);
  const ratios = Object.keys(plain).map((key) => `${key} ${(linked[key] / plain[key]).toFixed(2)}`);
  console.log(`  linked / plain: ${ratios.join(", ")}\n`);
}

async function movingCounters() {
  const recording = execFileSync("bzcat", [source], { encoding: "latin1", maxBuffer: 1e7 });
  const peers = {
    fixed: await startSimulator([source]),
    live: await startSimulator([source, "--live"]),
    traffic: await startSimulator([labFile({ devices: [{ source, behaviours }] })]),
    linked: await startSimulator([
      labFile({
        devices: [{ name: "sw", source, count: 2, behaviours }],
        links: [{ from: "sw-1", to: "sw-2" }],
      }),
    ]),
  };
  for (const [table, pattern] of Object.entries({
    "ifTable's counters": /^1\.3\.6\.1\.2\.1\.2\.2\.1\.(1\d|20)\.\d+(?=\|)/gm,
    "ifXTable's 64-bit counters": /^1\.3\.6\.1\.2\.1\.31\.1\.1\.1\.([6-9]|1[0-3])\.\d+(?=\|)/gm,
  })) {
    const work = bulkFrom(recording.match(pattern));
    const contestants = Object.entries(peers).map(([name, peer]) => [name, [peer, work]]);
    await contest(`GETBULK of 25 of ${table}`, Object.fromEntries(contestants));
  }
  await Promise.all(Object.values(peers).map((peer) => peer.stop()));
}

async function storm(devices, rate, seconds = 3) {
  const socket = createSocket({ type: "udp4", recvBufferSize: 1 << 23 }).bind(0, HOST);
  await once(socket, "listening");
  const targets = [{ address: `udp:${HOST}:${socket.address().port}`, community: "public" }];
  const scenario = [{ at: "1s", for: `${seconds}s`, notify: "linkDown", rate: rate / devices }];
  const lab = { targets, scenario, devices: [{ source, count: devices, range: "addresses" }] };
  const peer = await startSimulator([labFile(lab)], FIRST_PORT);
  await sleep(500); // For the coldStarts.
  const times = [];
  socket.on("message", () => times.push(performance.now()));
  const [cpu, polls] = [peer.cpuMs(), []];
  for (
    const end = performance.now() + (seconds + 1.5) * 1000;
    performance.now() < end;
    await sleep(20)
  )
    polls.push((await leanWalk(FIRST_PORT, 1, 1)).milliseconds);
  const measured = (1000 * (times.length - 1)) / (times.at(-1) - times[0]);
  console.log(
    `A storm of ${rate} a second from ${devices}: ${times.length} of ${rate * seconds} came, at ${measured.toFixed(0)} a second; ` +
      `${((1000 * (peer.cpuMs() - cpu)) / times.length).toFixed(0)} µs of CPU each; slowest poll ${Math.max(...polls).toFixed(0)} ms`,
  );
  socket.close();
  await peer.stop();
}

export async function run() {
  const isWanted = (part) => (process.env.BENCH_ONLY ?? part).includes(part);
  if (isWanted("fleet")) await fleets();
  if (isWanted("counters")) await movingCounters();
  if (!isWanted("storm")) return;
  for (const [devices, rate] of [
    [1, 1000],
    [1, 10_000],
    [500, 10_000],
  ])
    await storm(devices, rate);
}
