import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { folderWith } from "../codegen/helpers.js";
import { root } from "../support/environment.js";
import { ENTRY_POINTS, mibwright, ownTool, project, succeed } from "./projects.js";

/** Its types are the SDK's, which need Node's. */
const WITH_PEER = "mibwright/opentelemetry";

const importing = (entries) =>
  entries.map((entry, at) => `export * as entry${at} from "${entry}";\n`).join("");

const SERVICE = `import { createAgent } from "mibwright";
import { acmeQueueMib } from "./gen/acme-queue-mib.js";
export const agent = createAgent({ communities: [{ name: "public" }] });
export const served = agent.serve(acmeQueueMib, { acmePaused: false });
export const paused: boolean | undefined = served.get("acmePaused");
// @ts-expect-error: the types are not any
export const unfit = () => served.put("acmePaused", "yes");
// @ts-expect-error: nor are the options
export const wrong = () => createAgent({ communities: [{ nme: "public" }] });
`;

/** With `declaration`, the compiler must be able to write down the type of each. */
const INFERRED = `import { createAgent, serveHost, SnmpError } from "mibwright";
import { describeModule, generateBindings, loadMibs } from "mibwright/codegen";
import { serveValues } from "mibwright/metrics";
import { ifMib } from "mibwright/mibs";
const agent = createAgent();
export const shop = serveValues(agent, { batch: { value: 1 } }, { oid: "1.3", file: "A" });
export const { system, counters, report } = agent;
export const host = serveHost(agent, "none");
export const rows = agent.serve(ifMib, {}).list("ifTable");
export const { status } = new SnmpError("genErr");
const module = loadMibs("BRIDGE-MIB").requested[0];
export const { scalars } = describeModule(module).mib;
export const untyped = agent.serve(describeModule(module).mib, {});
export const { files } = generateBindings(module);
`;

/** It reaches types of the main entry point without importing that. */
const LONE = `import type { Device } from "mibwright/simulator";
export const notify = (device: Device) => device.notify("linkDown");
`;

describe("a TypeScript project", () => {
  const compilers = {
    5.4: "node_modules/ts-5.4/bin/tsc",
    5.9: "node_modules/ts-5.9/bin/tsc",
    6: ownTool("tsc"),
  };
  const installed = ["ts-5.4@npm:typescript@5.4", "ts-5.9@npm:typescript@5.9"];
  let bare, withSdk;

  before(async () => {
    bare = await project({}, installed);
    await mibwright(bare, "generate", "ACME.mib", "--out", "gen");
    const entries = ENTRY_POINTS.filter((entry) => entry !== WITH_PEER);
    folderWith(
      { "service.ts": SERVICE, "entries.ts": importing(entries), "esm.mts": importing(entries) },
      bare,
    );
    folderWith({ "inferred.ts": INFERRED, "lone.ts": LONE }, bare);
    const sdk = [
      "@opentelemetry/sdk-metrics@2",
      "@opentelemetry/api",
      "prom-client",
      "@types/node@20",
    ];
    withSdk = await project({}, [...installed, ...sdk]);
    const declaration = join(root, "test/mib-bindings/metrics/typed-declaration.ts");
    folderWith({ "declaration.mts": readFileSync(declaration, "utf8") }, withSdk);
    const program = `import { MeterProvider } from "@opentelemetry/sdk-metrics";
      import { createAgent } from "mibwright";
      import { serveMetrics } from "mibwright/metrics";
      import { SnmpMetricReader } from "mibwright/opentelemetry";
      const reader = new SnmpMetricReader();
      new MeterProvider({ readers: [reader] }).getMeter("shop").createCounter("sold").add(1);
      void serveMetrics(createAgent(), reader, { oid: "1.3.6.1.4.1.32473.8", file: "OTEL-MIB.txt" });`;
    folderWith({ "otel.ts": program }, withSdk);
  });

  for (const [version, tsc] of Object.entries(compilers)) {
    for (const module of ["commonjs", "node16", "nodenext", "preserve"]) {
      it(`compiles with ${version} and module ${module}, with no other types or settings`, async () => {
        const out = `out/${version}-${module}`;
        const flags = [tsc, "--strict", "--module", module, "--declaration", "--outDir", out];
        await succeed(bare, process.execPath, ...flags, "service.ts", "entries.ts", "esm.mts");
        await succeed(withSdk, process.execPath, ...flags, "--skipLibCheck", "otel.ts");
        if (module === "preserve") return;
        await succeed(bare, process.execPath, `${out}/service.js`);
        await succeed(bare, process.execPath, `${out}/entries.js`);
        await succeed(withSdk, process.execPath, `${out}/otel.js`);
        expect(readFileSync(join(withSdk, "OTEL-MIB.txt"), "utf8")).to.match(/sold/i);
      });
    }

    it(`lets ${version} infer the types of a declaration for serveValues`, async () => {
      const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck"];
      await succeed(withSdk, process.execPath, tsc, ...flags, "--noEmit", "declaration.mts");
    });

    it(`lets ${version} name the inferred types of what a library exports`, async () => {
      const flags = ["--strict", "--module", "nodenext", "--declaration", "--emitDeclarationOnly"];
      for (const file of ["inferred", "lone"]) {
        await succeed(bare, process.execPath, tsc, ...flags, "--outDir", "out", `${file}.ts`);
        expect(readFileSync(join(bare, `out/${file}.d.ts`), "utf8")).to.not.match(/dist|\bany\b/);
      }
    });
  }

  it("gets the same bindings from the package as from the checkout", () => {
    const [packaged, own] = [bare, join(root, "examples/queue-service")].map((folder) =>
      readFileSync(join(folder, "gen/acme-queue-mib.ts"), "utf8"),
    );
    expect(packaged).to.equal(own);
  });
});
