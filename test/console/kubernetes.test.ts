import { readFileSync } from "node:fs";
import { expect } from "chai";
import { StatefulSet } from "kubernetes-models/apps/v1/StatefulSet";
import { Service } from "kubernetes-models/v1/Service";
import { parseAllDocuments } from "yaml";
import { exampleFile, expectPodsToAddUp } from "./pods.js";

describe("examples/kubernetes", () => {
  const manifests = readFileSync(exampleFile("statefulset.yaml"), "utf8");
  const [service, set] = parseAllDocuments(manifests).map((each) => each.toJS());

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

  it("has pods that get ready and add up to the lab, each by its index", async function () {
    this.timeout(90_000);
    const pods = Array.from({ length: set.spec.replicas }, (_, index) => ({
      metadata: { name: `lab-${index}`, labels: { "apps.kubernetes.io/pod-index": `${index}` } },
      spec: set.spec.template.spec,
    }));
    await expectPodsToAddUp(pods);
  });
});
