import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "chai";
import { scratchFolder } from "../../support/environment.js";
import { card, cells, heldUploads, lab } from "./lab.js";

describe("Jtec uploads", () => {
  // For software that is older than the image, the same, and newer.
  const DECISIONS = {
    never: [false, false, false],
    always: [true, true, true],
    "older-version": [true, false, false],
    "newer-version": [false, false, true],
    "different-version": [true, false, true],
  };
  for (const [UploadType, expected] of Object.entries(DECISIONS)) {
    it(`decides ${UploadType} against the profile's version`, async () => {
      const { nms, jtec } = await lab(heldUploads());
      await nms.set(cells("ModGenCfg", 1, { UploadType, Version: 5, UploadFilename: "a.img" }));
      const states = [4, 5, 6].map((version) => jtec.signOn(card(`0${version}`, { version })));
      expect(states.map(({ module }) => module.state === "uploading")).to.deep.equal(expected);
    });
  }

  async function uploading(options = heldUploads()) {
    const made = await lab(options);
    const profile = { UploadType: "older-version", Version: 5, UploadFilename: "combo.img" };
    await made.nms.set(cells("ModGenCfg", 1, profile));
    made.jtec.signOn(card("01", { version: 9, softwareVersion: 3 }));
    return { ...made, ...options };
  }

  it("is uploading until the program's function ends, and then has the image's version", async () => {
    const { nms, call } = await uploading();
    const job = await call(0);
    expect(job).to.nested.include({ filename: "combo.img", version: 5, "module.address": "01" });
    await nms.sees(cells("ModGenSt", 1, { State: "uploading", SwVersion: 3 }));
    job.resolve();
    await nms.sees(cells("ModGenSt", 1, { State: "active", StatePrevious: "uploading" }));
    await nms.sees(cells("ModGenSt", 1, { SwVersion: 5, Version: 9 }));
    expect(job.signal.aborted).to.equal(false);
  });

  const FAILURES = {
    "bad checksum": { upload: () => Promise.reject(new Error("bad checksum")) },
    "no reason": {
      upload() {
        throw undefined;
      },
    },
    "the program has no upload function": {},
  };
  for (const [reason, options] of Object.entries(FAILURES)) {
    it(`fails the module: ${reason}`, async () => {
      const { nms } = await uploading(options);
      const StateChangeRsn = `upload failed: ${reason}`;
      await nms.sees(
        cells("ModGenSt", 1, { State: "failed", StateChangeRsn, Failed: 1, SwVersion: 3 }),
      );
    });
  }

  const INTERRUPTIONS = {
    "a sign-off": [({ jtec }) => jtec.signOff("01"), undefined],
    "a failure": [({ jtec }) => jtec.fail("01", "fire"), "failed"],
    "a new sign-on": [({ jtec }) => jtec.signOn(card("01")), "uploading"],
    "a manager": [({ nms }) => nms.set({ "ModGenStState.1": "inactive" }), "inactive"],
    "the agent's end": [({ agent }) => agent.close(), "uploading"],
  };
  for (const [what, [interrupt, state]] of Object.entries(INTERRUPTIONS)) {
    it(`is aborted by ${what}, and its late result counts for nothing`, async () => {
      const made = await uploading();
      const job = await made.call(0);
      await interrupt(made);
      expect(job.signal.aborted).to.equal(true);
      job.resolve();
      await nextTurn();
      expect(made.jtec.modules()[0]?.state).to.equal(state);
    });
  }

  it("is never begun for a module that leaves at once", async () => {
    const uploads = heldUploads();
    const { nms, jtec } = await lab(uploads);
    await nms.set(cells("ModGenCfg", 1, { UploadType: "always", UploadFilename: "a.img" }));
    jtec.signOn(card("01"));
    jtec.signOff("01");
    await nextTurn();
    expect(uploads.calls).to.deep.equal([]);
  });
});

describe("writing a Jtec module's state", () => {
  const [ok, never, notNow] = ["noError", "wrongValue", "inconsistentValue"];
  const ANSWERS = {
    active: { other: never, inactive: ok, uploading: ok, active: ok, failed: never },
    inactive: { other: never, inactive: ok, uploading: ok, active: ok, failed: never },
    uploading: { other: never, inactive: ok, uploading: ok, active: notNow, failed: never },
    failed: { other: never, inactive: ok, uploading: ok, active: notNow, failed: never },
  };
  for (const [from, answers] of Object.entries(ANSWERS)) {
    it(`from ${from}`, async () => {
      const { nms, jtec } = await lab(heldUploads());
      await nms.set({ "ModGenCfgUploadFilename.1": "a.img" });
      for (const [to, answer] of Object.entries(answers)) {
        jtec.signOn(card("01"));
        if (from === "failed") jtec.fail("01", "fire");
        else await nms.set({ "ModGenStState.1": from });
        const before = jtec.modules();
        expect(await nms.trySet({ "ModGenStState.1": to }), to).to.equal(answer);
        await nms.sees({ "ModGenStState.1": answer === ok ? to : from });
        if (answer !== ok || to === from) expect(jtec.modules()).to.deep.equal(before);
        else
          await nms.sees(
            cells("ModGenSt", 1, { StatePrevious: from, StateChangeRsn: "manager initiated" }),
          );
      }
    });
  }

  it("refuses an upload that has no function or no profile, and a module that is not there", async () => {
    const plain = await lab();
    plain.jtec.signOn(card("01"));
    await plain.nms.set({ "ModGenCfgUploadFilename.1": "a.img" });
    expect(await plain.nms.trySet({ "ModGenStState.1": "uploading" })).to.equal(notNow);
    expect(await plain.nms.trySet({ "ModGenStState.2": "active" })).to.equal("noCreation");
    const { nms, jtec } = await lab(heldUploads());
    jtec.signOn(card("01"));
    await nms.set(cells("ModGenCfg", 1, { UploadFilename: "a.img", Status: "notInService" }));
    expect(await nms.trySet({ "ModGenStState.1": "uploading" })).to.equal(notNow);
  });

  it("uploads nothing while the profile names no file", async () => {
    const uploads = heldUploads();
    const { nms, jtec } = await lab(uploads);
    await nms.set({ "ModGenCfgUploadType.1": "always" });
    for (const filename of ["None", ""]) {
      await nms.set({ "ModGenCfgUploadFilename.1": filename });
      expect(jtec.signOn(card("01")).module.state).to.equal("active");
      expect(await nms.trySet({ "ModGenStState.1": "uploading" })).to.equal(notNow);
      await nms.sees(cells("ModGenSt", 1, { State: "active", SwVersion: 3 }));
    }
    expect(uploads.calls).to.deep.equal([]);
  });

  it("does nothing if another part of the request is refused", async () => {
    const uploads = heldUploads();
    const { nms, jtec } = await lab(uploads);
    jtec.signOn(card("01"));
    await nms.set({ "ModGenCfgUploadFilename.1": "a.img" });
    const values = { "ModGenStState.1": "uploading", MgrStModulesFailed: 1 };
    expect(await nms.trySet(values)).to.equal("wrongValue");
    await nms.sees({ "ModGenStState.1": "active" });
    expect(uploads.calls).to.deep.equal([]);
  });

  it("spares a card that takes the slot while the request waits for the disk", async () => {
    const { nms, jtec, agent } = await lab({}, { state: scratchFolder() });
    jtec.signOn(card("01", { serialNumber: "A" }));
    const swap = () => {
      agent.off("handler", swap);
      setImmediate(() => jtec.signOn(card("01", { serialNumber: "B" })));
    };
    agent.on("handler", swap);
    await nms.set(cells("ModGenSt", 1, { State: "inactive", History: "enabled" }));
    await nms.sees(cells("ModGenSt", 1, { HwSerNo: "B", State: "active", History: "disabled" }));
  });
});
