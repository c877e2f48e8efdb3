// Files as the commands serve them: read when they are asked for, and again when they change.
import { cpSync, mkdirSync, renameSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { IDLE_LIMIT_BYTES } from "../../../simulator/files/file-cache.js";
import { labSchema } from "../../../simulator/lab/schema.js";
import { launch } from "../../../simulator/launch.js";
import { afterTest, requestBytes } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { heapInUse } from "../../support/fuzz.js";
import { CONTACT, Manager, NAME, saved, started, stoppedClock, text } from "../device/devices.js";
import { ACME } from "../recording/support.js";

const LAST = `${ACME}.9.0`;
const recording = (name) =>
  `${CONTACT}|4:writecache|value=ops\n${NAME}|4|${name}\n${LAST}|2|1234\n`;

/** `pass` moves both clocks on, so that no test waits for a save to rest. */
async function following(source, group = {}) {
  const tick = stoppedClock();
  const { now } = Date;
  let date;
  Date.now = () => date ?? now();
  afterTest(() => (Date.now = now));
  const warnings = [];
  const lab = labSchema().parse({ devices: [{ source, ...group }] });
  const options = { defaults: { listen: "127.0.0.1:0" }, shard: undefined, reloads: true };
  const fleet = await launch(lab, { ...options, warn: (each) => warnings.push(each) });
  afterTest(() => fleet.close());
  const [device] = fleet.devices;
  const manager = new Manager(device.port);
  const pass = (seconds) => {
    tick(seconds);
    date = now() + seconds * 1000;
  };
  /** Undefined if there is no answer before that of the community `sure`. */
  const nameOf = async (community) => {
    const seen = manager.received.length;
    manager.send(requestBytes(PduType.Get, [NAME], { community }));
    await manager.get([NAME], { community: "sure" });
    return manager.received.slice(seen, -1)[0]?.values[0].toString();
  };
  return { fleet, device, manager, warnings, pass, nameOf };
}

function folderOf(...names) {
  const folder = scratchFolder();
  for (const name of ["sure", ...names]) saved(`${name}.snmprec`, recording(name), folder);
  return folder;
}

describe("a folder that a command serves", () => {
  it("is read file by file, and reports a file's errors once, when that is asked for", async () => {
    const folder = folderOf("a");
    saved("b.snmprec", `${recording("b")}nonsense\n`, folder);
    const { fleet, warnings, nameOf, pass } = await following(folder);
    expect([fleet.contexts, warnings]).to.deep.equal([["a", "b", "sure"], []]);
    await nameOf("b");
    pass(2);
    expect(await nameOf("b")).to.equal("b");
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("b.snmprec:4: skipped");
  });

  it("serves what is edited, added and removed", async () => {
    const folder = folderOf("edited", "removed", "renamed");
    const { nameOf, pass, warnings } = await following(folder);
    const all = async () => {
      const names = ["edited", "removed", "site/added", "renamed", "other"];
      const found = [];
      for (const name of names) found.push(await nameOf(name));
      return found;
    };
    expect(await all()).to.deep.equal(["edited", "removed", undefined, "renamed", undefined]);
    saved("edited.snmprec", `${NAME}|4|anew\n`, folder);
    rmSync(join(folder, "removed.snmprec"));
    mkdirSync(join(folder, "site"));
    saved("site/added.txt", `SNMPv2-MIB::sysName.0 = STRING: added\n`, folder);
    renameSync(join(folder, "renamed.snmprec"), join(folder, "other.snmprec"));
    pass(2);
    expect(await all()).to.deep.equal(["anew", undefined, "added", undefined, "renamed"]);
    expect(warnings).to.deep.equal([]);
  });

  for (const [how, otherFolders] of Object.entries({
    "is away for a moment": () => [],
    "is away for a moment, and another folder's file has its name": () => {
      const other = scratchFolder();
      cpSync(folderOf("core"), join(other, "site"), { recursive: true });
      return [other];
    },
  })) {
    it(`keeps what managers wrote when a subfolder ${how}`, async () => {
      const [folder, away] = [folderOf(), folderOf("core")];
      const site = join(folder, "site");
      renameSync(away, site);
      const { manager, nameOf, pass } = await following([folder, ...otherFolders()]);
      const core = { community: "site/core" };
      await manager.set([[CONTACT, text("me")]], core);
      renameSync(site, away);
      pass(2);
      await nameOf("site/core");
      renameSync(away, site);
      pass(2);
      expect(await manager.read(CONTACT, core)).to.equal("me");
    });
  }

  it("does not answer a configured community from another file while its own is away", async () => {
    const folder = folderOf("core");
    const { nameOf, pass } = await following(folder, {
      communities: [{ name: "core" }, { name: "sure" }],
    });
    expect(await nameOf("core")).to.equal("core");
    rmSync(join(folder, "core.snmprec"));
    pass(2);
    expect(await nameOf("core")).to.equal(undefined);
  });

  it("follows a swapped link, as Kubernetes updates a volume, and survives one that goes round", async () => {
    const [top, first, second] = [scratchFolder(), folderOf("a"), folderOf("b")];
    symlinkSync(first, join(top, "data"));
    symlinkSync(second, join(second, "round"));
    const { nameOf, pass, device } = await following(join(top, "data"));
    symlinkSync(second, join(top, "next"));
    renameSync(join(top, "next"), join(top, "data"));
    pass(2);
    expect([await nameOf("a"), await nameOf("b")]).to.deep.equal([undefined, "b"]);
    expect([...device.runtime.contexts.keys()]).to.deep.equal(["b", "sure"]);
  });

  it("lets no community lead outside it", async () => {
    const outer = folderOf("secret");
    cpSync(folderOf(), join(outer, "inner"), { recursive: true });
    const { nameOf } = await following(join(outer, "inner"));
    for (const name of ["../secret", join(outer, "secret"), "sure/../../secret", "sure\0"]) {
      expect(await nameOf(name)).to.equal(undefined);
    }
  });

  it("takes no text for a recording because it shows a few lines of one", async () => {
    const folder = folderOf();
    const line = `.${NAME} = STRING: "core"\n`;
    const prose =
      "Save a walk here.\nIt looks like this:\n\n    " + line + "\nThen start it.\nThat is all.\n";
    for (const name of ["README", "readme.txt", "Howto.md"]) saved(name, line, folder);
    for (const name of ["notes.txt", "INSTALL", "fetch.sh"]) saved(name, prose, folder);
    saved("session.log", `$ snmpwalk core\n${line}$ exit\n`, folder);
    saved("license-server.txt", line, folder);
    saved("readme.snmprec", recording("a device"), folder);
    const { fleet, nameOf } = await following(folder);
    expect(fleet.contexts).to.deep.equal(["license-server", "readme", "session", "sure"]);
    expect([await nameOf("README"), await nameOf("notes")]).to.deep.equal([undefined, undefined]);
    expect((await started({}, folder)).warnings).to.deep.equal([]);
  });

  it("gives each file the overrides, and a restart's writes, when it is first asked for", async () => {
    const [folder, state] = [folderOf("a", "b"), scratchFolder()];
    const options = { state, overrides: { [NAME]: "lab", [CONTACT]: "lab" } };
    const first = await started(options, folder);
    await first.manager.set([[CONTACT, text("me")]], { community: "b" });
    await first.device.close();
    const { manager } = await started(options, folder);
    const read = async (community) =>
      String((await manager.get([NAME, CONTACT], { community })).values);
    expect([await read("b"), await read("sure")]).to.deep.equal(["lab,me", "lab,lab"]);
  });

  it("holds a bounded part of its files, and loses no write or total with one that it drops", async () => {
    const folder = folderOf();
    const padding = `# ${"x".repeat(2 ** 19)}\n`;
    const count = Math.ceil((3 * IDLE_LIMIT_BYTES) / padding.length);
    const total = `${ACME}.1.0|65:numeric|function=fabs%10,cumulative=1\n`;
    const file = saved("0.snmprec", recording("large") + total + padding, folder);
    for (let at = 1; at < count; at++) symlinkSync(file, join(folder, `${at}.snmprec`));
    const { manager, nameOf, pass } = await following(folder);
    const first = { community: "0" };
    await manager.set([[CONTACT, text("me")]], first);
    expect(await manager.read(`${ACME}.1.0`, first)).to.equal(10);
    const before = heapInUse();
    for (let at = 1; at < count; at++) {
      pass(0.1);
      expect(await nameOf(String(at))).to.equal("large");
    }
    expect(heapInUse() - before).to.be.below(1.2 * IDLE_LIMIT_BYTES);
    expect(String((await manager.get([CONTACT, `${ACME}.1.0`], first)).values)).to.equal("me,20");
  });
});

describe("a file that a command serves", () => {
  const damages = {
    "is emptied": ["", "no line of it is usable"],
    "is nonsense": ["<html>Not found</html>\n", "no line of it is usable"],
    "gains a broken line": [`${recording("new")}${ACME}.10.0|2|many\n`, "more broken lines"],
    "is cut within a line": [recording("new").slice(0, -12), "more broken lines"],
    "is cut within a value": [recording("new").slice(0, -3), "half written"],
    "is packed and cut": [gzipSync(recording("new")).subarray(0, -9), "cannot unpack"],
  };
  for (const [how, [content, reason]] of Object.entries(damages)) {
    it(`keeps its old values while it ${how}, also after SIGHUP`, async () => {
      const folder = folderOf("a");
      const { fleet, nameOf, pass, warnings } = await following(folder);
      saved("a.snmprec", content, folder);
      pass(2);
      expect(await nameOf("a")).to.equal("a");
      fleet.reload();
      expect(await nameOf("a")).to.equal("a");
      const reported = warnings.filter((each) => each.endsWith("; its old values stay"));
      expect(reported).to.have.length(1);
      expect(reported[0]).to.include(reason);
      saved("a.snmprec", recording("repaired"), folder);
      pass(2);
      expect(await nameOf("a")).to.equal("repaired");
    });
  }

  it("is taken at once if it has lost nothing, and else when it has rested or on SIGHUP", async () => {
    const file = saved("a.snmprec", recording("old"));
    const { fleet, manager, pass } = await following(file);
    saved("a.snmprec", recording("new"), join(file, ".."));
    pass(0.2);
    expect(await manager.read(NAME)).to.equal("new");
    truncateSync(file, recording("new").indexOf(LAST));
    pass(0.2);
    expect(await manager.read(LAST)).to.equal(1234);
    fleet.reload();
    expect((await manager.get([LAST])).tags).to.deep.equal([Tag.NoSuchInstance]);
  });

  it("is taken from an editor that leaves the last line open", async () => {
    const file = saved("a.snmprec", recording("old"));
    const { manager, pass } = await following(file);
    saved("a.snmprec", recording("new").trim(), join(file, ".."));
    pass(2);
    expect(await manager.read(NAME)).to.equal("new");
  });

  it("is missed while it is gone, and comes back as whatever it then holds", async () => {
    const file = saved("a.snmprec", recording("old"));
    const { device, pass, warnings } = await following(file);
    rmSync(file);
    pass(2);
    expect([device.get(NAME), warnings]).to.deep.equal([undefined, [`${file} is gone`]]);
    saved("a.snmprec", `${NAME}|4|back\nnonsense\n`, join(file, ".."));
    pass(2);
    expect(device.get(NAME)).to.equal("back");
  });

  it("is taken with the broken lines and the open last line that it always had", async () => {
    const content = (name) => `nonsense\n${recording(name).trim()}`;
    const file = saved("a.snmprec", content("old"));
    const { manager, pass } = await following(file);
    await manager.set([[CONTACT, text("me")]]);
    saved("a.snmprec", content("new"), join(file, ".."));
    pass(2);
    expect([await manager.read(NAME), await manager.read(CONTACT)]).to.deep.equal(["new", "me"]);
  });

  it("is read once by the library, whose caller may delete it", async () => {
    const folder = folderOf("a");
    const pass = stoppedClock();
    const { manager } = await started({}, folder);
    rmSync(folder, { recursive: true });
    pass(10);
    expect(await manager.read(NAME, { community: "sure" })).to.equal("sure");
  });
});
