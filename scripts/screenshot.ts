// Makes docs/console.png from the built package: `npm run build && npx tsx scripts/screenshot.ts`.
// It needs Chromium and pngquant on the PATH, and looks best with the font Inter.
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const PORTS = 8;
const CHARTED = "1.3.6.1.2.1.2.2.1.10.2";
/** Long enough to fill the chart. */
const WATCHED_SECONDS = 22;

/** Some of ifTable's columns, as a small switch has them. */
const COLUMNS: Record<string, (port: number) => string> = {
  1: (port) => `2|${port}`,
  2: (port) => `4|GigabitEthernet0/${port}`,
  3: () => "2|6",
  5: () => "66|1000000000",
  6: (port) => `4x|02000000010${port}`,
  8: (port) => `2|${port === 7 ? 2 : 1}`,
  10: (port) => `65|${(port * 1_234_567_891) % 2 ** 31}`,
};

const folder = mkdtempSync(join(tmpdir(), "screenshot-"));
const cells = Object.entries(COLUMNS).flatMap(([column, cell]) =>
  Array.from({ length: PORTS }, (_, at) => `1.3.6.1.2.1.2.2.1.${column}.${at + 1}|${cell(at + 1)}`),
);
const others = [
  "1.3.0|67|86400000",
  `2.1.0|2|${PORTS}`,
  "4.1.0|2|1",
  "6.9.0|66|3",
  "7.1.0|65|9",
  "11.1.0|65|9",
  "17.1.2.0|2|8",
  "31.1.5.0|67|0",
];
writeFileSync(
  join(folder, "switch.snmprec"),
  [...cells, ...others.map((line) => `1.3.6.1.2.1.${line}`)].join("\n"),
);
const group = {
  source: "switch.snmprec",
  count: 24,
  live: true,
  overrides: { "sysName.0": "access-sw-{n:02}" },
  faults: [
    { type: "flap", ifIndex: 4 },
    { type: "loss", rate: 0.05 },
  ],
};
writeFileSync(
  join(folder, "lab.json"),
  JSON.stringify({ listen: "udp:127.0.0.1:0", devices: [group] }),
);

const env = { ...process.env, MIBWRIGHT_TOKEN: "screenshot" };
const args = ["dist/cli/main.js", "simulate", join(folder, "lab.json"), "--ui", "127.0.0.1:0"];
const lab = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "inherit"] });
try {
  for await (const line of createInterface(lab.stdout)) {
    if (!line.startsWith("console: ")) continue;
    await takeScreenshot(line.slice("console: ".length));
    break;
  }
} finally {
  lab.kill();
  rmSync(folder, { recursive: true });
}

async function takeScreenshot(link: string): Promise<void> {
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  await using browser = await chromium.launch({ executablePath, args: ["--disable-lcd-text"] });
  const page = await browser.newPage({ viewport: { width: 1320, height: 808 } });
  await page.goto(
    `${link}#/devices/3/values?oid=ifTable&pick=${CHARTED}&token=${env.MIBWRIGHT_TOKEN}`,
  );
  const headers = { authorization: `Bearer ${env.MIBWRIGHT_TOKEN}` };
  let begun: string | undefined;
  for (let second = 0; second < WATCHED_SECONDS; second++) {
    const rate = Math.round(4e6 + 2e6 * Math.sin(second / 3) + 6e5 * Math.sin(second * 1.7));
    const body = JSON.stringify({ type: "counter", oid: CHARTED, rate });
    const path = `${link}api/devices/3/behaviours`;
    const { id } = (await (await fetch(path, { method: "POST", headers, body })).json()) as {
      id: number;
    };
    if (begun) await fetch(begun, { method: "DELETE", headers });
    begun = `${path}/${id}`;
    await page.waitForTimeout(1000);
  }
  // A palette makes the file much smaller.
  const input = await page.screenshot();
  writeFileSync(
    "docs/console.png",
    execFileSync("pngquant", ["--nofs", "--strip", "-"], { input }),
  );
}
