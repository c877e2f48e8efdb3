// Makes docs/console.png from the built package: `npm run build && npx tsx scripts/screenshot.ts`.
// It needs Chromium and pngquant on the PATH, and looks best with the font Inter.
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { parse } from "yaml";

const CAMPUS = "examples/campus";

/** The example's own scenario is too slow to wait for. */
const scenario = [
  { at: 0, for: "1m", device: "dist", behaviour: { type: "traffic", load: 0.4 } },
  { at: "1s", device: "access", set: { "sysLocation.0": "north wing" } },
  { at: "2s", for: "50s", device: "access-12", fault: { type: "reboot" } },
  { at: "45s", device: "access", notify: "warmStart" },
];

const campus = parse(readFileSync(join(CAMPUS, "lab.yaml"), "utf8")) as {
  devices: { source: string }[];
};
const devices = campus.devices.map((group) => ({
  ...group,
  source: resolve(CAMPUS, group.source),
}));
const folder = mkdtempSync(join(tmpdir(), "screenshot-"));
const file = join(folder, "lab.json");
writeFileSync(file, JSON.stringify({ ...campus, listen: "udp:127.0.2.1:0", devices, scenario }));

const args = ["dist/cli/main.js", "simulate", file, "--ui", "127.0.0.1:0", "--log-format", "json"];
const env = { ...process.env, MIBWRIGHT_TOKEN: "" };
const lab = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "inherit"] });
try {
  for await (const line of createInterface(lab.stdout)) {
    await takeScreenshot((JSON.parse(line) as { link: string }).link);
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
  await page.goto(link.replace("#", "#/map?"));
  await page.getByRole("button", { name: /^Take down dist-1 .* core-1/ }).click();
  await page.getByRole("button", { name: "Dismiss" }).click();
  await page.getByText(/^2\d s of/).waitFor();
  // A palette makes the file much smaller.
  const input = await page.screenshot();
  writeFileSync(
    "docs/console.png",
    execFileSync("pngquant", ["--nofs", "--strip", "-"], { input }),
  );
}
