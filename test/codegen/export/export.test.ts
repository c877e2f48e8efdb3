import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { exportModules, loadMibs } from "mibwright/codegen";
import { parse } from "yaml";
import { toYaml } from "../../../codegen/export/yaml.js";
import fc from "fast-check";
import { needs, root } from "../../support/environment.js";
import { emptyProject, itRuns } from "../../support/pages.js";
import { cli } from "../../support/processes.js";
import { edited, libraryOf, object, wrap } from "../helpers.js";
import { exported, PLANT_MIB } from "./support.js";

const released = (name) => join(root, "test", "released", "fixtures", "b5ad748", name);
const templateOf = (text) => parse(text).zabbix_export.templates[0];
const byName = (list) => Object.fromEntries(list.map((each) => [each.name, each]));
const metricsOf = (text) => byName(Object.values(parse(text).modules)[0].metrics);

describe("export", () => {
  it("writes YAML that reads back as the same data", () => {
    const text = fc.string({ unit: "grapheme" });
    const list = fc.array(fc.record({ a: fc.oneof(text, fc.integer()) }), { minLength: 1 });
    fc.assert(
      fc.property(fc.record({ text, list, more: fc.record({ list }) }), (data) => {
        expect(parse(toYaml(data))).to.deep.equal(data);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it("reads a scale from UNITS, and takes no other number for one", () => {
    const scales = {
      "0.1 Volt DC": 0.1,
      ".001 A": 0.001,
      "1/100th of a second": 0.01,
      "tenths of degrees": 0.1,
      "centi-seconds": 0.01,
      "0.125 dB": undefined,
      "1/1024 s": undefined,
      decibels: undefined,
    };
    for (const [units, scale] of Object.entries(scales)) {
      const library = libraryOf(wrap(object("it", `INTEGER UNITS "${units}"`, "top 1")));
      const { text } = exportModules(library, { to: "snmp-exporter" });
      expect(metricsOf(text).it.scale, units).to.equal(scale);
    }
  });

  it("polls one object for each number of a file of format 1", () => {
    const { items, discovery_rules } = templateOf(
      exported(released("SHOP-MIB.txt"), { to: "zabbix" }),
    );
    expect(byName(items)).to.have.keys(
      "shopServed",
      "shopRelease",
      "shopWaiting",
      "shopSold",
      "shopOpen",
      "shopLoad",
    );
    expect(byName(items).shopLoad.snmp_oid).to.match(/\.3\.0$/);
    expect(
      discovery_rules.flatMap((rule) => rule.item_prototypes.map(({ name }) => name)),
    ).to.have.members(["shopQueuesOwner [{#ROW}]", "shopQueuesDepth [{#ROW}]"]);
    const metrics = metricsOf(exported(released("STORE-MIB.txt"), { to: "snmp-exporter" }));
    expect(metrics.storeWaitSecondsSum).to.include({ type: "counter", scale: 1e-6 });
    expect(metrics.storeWaitSecondsCount).to.not.have.property("scale");
  });

  it("writes snmp_exporter's two formats alike, but for their scales", () => {
    const [current, legacy] = [false, true].map((legacy) =>
      parse(exported(PLANT_MIB, { to: "snmp-exporter", legacy })),
    );
    expect(current).to.have.keys("modules");
    const scaled = current.modules.plant_mib.metrics.filter(({ scale }) => scale);
    expect(scaled.map(({ type, scale }) => `${type} ${scale}`)).to.deep.equal([
      "gauge 0.1",
      "gauge 0.01",
      "gauge 0.01",
    ]);
    const rest = ({ metrics, ...module }) => [
      module,
      metrics.filter(({ name }) => !(name in byName(scaled))),
    ];
    expect(rest(current.modules.plant_mib)).to.deep.equal(rest(legacy.plant_mib));
  });

  it("gives Zabbix value maps, and one graph for both directions", () => {
    const { valuemaps, discovery_rules } = templateOf(exported(PLANT_MIB, { to: "zabbix" }));
    expect(byName(valuemaps).pumpState.mappings).to.deep.equal([
      { value: "1", newvalue: "on" },
      { value: "2", newvalue: "off" },
    ]);
    const [graph, ...others] = byName(discovery_rules)["peerTable discovery"].graph_prototypes;
    expect([graph.name, others]).to.deep.equal(["peerInOctets, peerOutOctets [{#SHORTROW}]", []]);
  });

  it("keeps each UUID when the module changes", () => {
    const uuids = (mib) => exportModules(libraryOf(mib), { to: "zabbix" }).text.match(/uuid: .*/g);
    const text = readFileSync(PLANT_MIB, "utf8");
    const [old, now] = [text, edited(text, "STATUS obsolete", "STATUS current")].map(uuids);
    expect(now)
      .to.include.members(old)
      .and.have.length(old.length + 2);
    expect(new Set(now).size).to.equal(now.length);
    // Templates that users have imported hold this one.
    expect(old[1]).to.equal('uuid: "1cb9040de8884d4f85446da0a3608263"');
  });

  it("lets no macro of a description act in Zabbix", () => {
    const { description, items } = templateOf(exported(PLANT_MIB, { to: "zabbix" }));
    expect(description).to.match(/\{ \$POLL.INTERVAL\}$/);
    expect(byName(items).plantHeat.description).to.equal(
      "Costs $1 at { $POLL.INTERVAL}, { HOST.NAME} and { ?1+1}. key: value",
    );
  });

  it("exports a subtree, and names the template after it", () => {
    const subtrees = ["ifHCInOctets", "1.3.6.1.2.1.2.1"];
    const { name, items, discovery_rules } = templateOf(
      exported("IF-MIB", { to: "zabbix", subtrees }),
    );
    expect(name).to.equal("IF-MIB ifHCInOctets ifNumber by SNMP");
    expect(byName(items)).to.have.keys("ifNumber");
    expect(discovery_rules.map((rule) => rule.item_prototypes.length)).to.deep.equal([1]);
    expect(discovery_rules[0].snmp_oid).to.include("{#NAME0},1.3.6.1.2.1.31.1.1.1.1,");
  });

  it("leaves out a table whose rows snmp_exporter could not tell apart", () => {
    const { text, omitted } = exportModules(loadMibs(["SNMP-VIEW-BASED-ACM-MIB"]), {
      to: "snmp-exporter",
    });
    expect(omitted.map(({ name }) => name)).to.deep.equal(["vacmViewTreeFamilyTable"]);
    expect(text).to.not.include("vacmViewTreeFamily");
  });

  describe("the command", () => {
    it("prints what the library gives, and says what it left out", async () => {
      const { status, stdout, stderr } = await cli(["export", PLANT_MIB, "--to", "zabbix"]);
      expect([status, stdout]).to.deep.equal([0, exported(PLANT_MIB, { to: "zabbix" })]);
      expect(stdout).to.not.match(/hunter2|plantAdminPassword|plantOld/);
      expect(stderr).to.include("left out plantAdminPassword: it may hold a credential");
      expect(stderr).to.include("left out plantBlob");
    });

    for (const [args, message] of Object.entries({
      "IF-MIB --to snmptt --subtree ifTable": "IF-MIB has no notifications beneath ifTable",
      "IF-MIB --to zabbix --subtree ifTabel": "no loaded module defines ifTabel",
      "IF-MIB --to zabbix --legacy": "only snmp-exporter has a legacy format",
    })) {
      it(`refuses ${args}`, async () => {
        const { status, stdout, stderr } = await cli(["export", ...args.split(" ")]);
        expect([status, stdout]).to.deep.equal([1, ""]);
        expect(stderr).to.include(message);
      });
    }
  });

  describe("the guide", () => {
    needs("prometheus-snmp-exporter", "curl");
    itRuns("docs/monitoring.md", emptyProject);
  });
});
