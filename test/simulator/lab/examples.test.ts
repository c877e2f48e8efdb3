import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { StatefulSet } from "kubernetes-models/apps/v1/StatefulSet";
import { Service } from "kubernetes-models/v1/Service";
import { parseAllDocuments } from "yaml";
import { afterTest } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";
import { launchCli } from "../../support/processes.js";
import { Manager, NAME } from "../device/devices.js";

describe("the simulator's manual", () => {
  needs("snmpwalk", "snmptrapd", "bash");

  itRuns("docs/simulator.md");
  itRuns("examples/lab/README.md");
  itRuns("examples/simulator-test/README.md");
});

describe("examples/kubernetes", () => {
  const read = (name) => readFileSync(join(root, "examples", "kubernetes", name), "utf8");
  const [service, set] = parseAllDocuments(read("statefulset.yaml")).map((each) => each.toJS());

  it("fits the Kubernetes schema", () => {
    for (const [Model, manifest] of [
      [Service, service],
      [StatefulSet, set],
    ]) {
      expect(Model.is(manifest)).to.equal(true);
      new Model(manifest).validate();
    }
    expect(() =>
      new StatefulSet({ ...set, spec: { ...set.spec, replicas: "4" } }).validate(),
    ).to.throw("replicas");
    const { labels } = set.spec.template.metadata;
    expect([set.spec.selector.matchLabels, service.spec.selector]).to.deep.equal([labels, labels]);
    expect(set.spec.serviceName).to.equal(service.metadata.name);
  });

  it("has pods that add up to the lab, each by its index", async () => {
    const { replicas, template } = set.spec;
    const [
      {
        args,
        env: [{ name, valueFrom }],
      },
    ] = template.spec.containers;
    expect(valueFrom.fieldRef.fieldPath).to.equal(
      "metadata.labels['apps.kubernetes.io/pod-index']",
    );
    const [, source, folder] = /^COPY (\S+lab.yaml) (\S+)$/m.exec(read("Dockerfile"));
    expect(existsSync(join(root, source))).to.equal(true);

    async function namesInPod(_, index) {
      const own = args.map((arg) =>
        arg.replace(`$(${name})`, index).replace(`${folder}lab.yaml`, source),
      );
      const pod = launchCli([...own, "--listen", "0"], { cwd: root });
      afterTest(() => pod.stop());
      await pod.printed(/^try: /m);
      const manager = new Manager(0);
      const names = [];
      for (const [, port] of pod.stdout.matchAll(/^listening on .*:(\d+)$/gm)) {
        manager.port = Number(port);
        names.push(await manager.read(NAME));
      }
      return names;
    }
    const pods = await Promise.all(Array.from({ length: replicas }, namesInPod));
    expect(pods.flat()).to.have.members(Array.from({ length: 400 }, (_, at) => `device-${at + 1}`));
    expect(pods[2]).to.include("device-6");
  });
});
