import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { newProject, typeCheck } from "../../support/pages.js";

const PROGRAM = `
import type { Mib } from "mibwright";
import { receive } from "mibwright/manager";
import { ifMib } from "mibwright/mibs";

const inbox = await receive({ communities: [{ name: "public" }], users: [] });
const { values } = await inbox.next(ifMib, "linkDown");
values.ifIndex satisfies number;
// @ts-expect-error
values.ifOperStatus === "dwn";
// @ts-expect-error
await inbox.next(ifMib, "linkdown");

declare const loadedAtRunTime: Mib;
(await inbox.next(loadedAtRunTime, "anyName")).values.anyObject;
`;

describe("the types of an inbox", () => {
  it("follow the module's notifications", async function () {
    this.timeout(120_000);
    const folder = newProject();
    writeFileSync(join(folder, "inbox.ts"), PROGRAM);
    await typeCheck(folder, ["inbox.ts"]);
  });
});
