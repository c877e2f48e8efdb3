// The example, applied to a real API server and controller manager. They listen on loopback only.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { join } from "node:path";
import { expect } from "chai";
import { ownNetwork, saved } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { freePort } from "../support/ports.js";
import { launch, run, until } from "../support/processes.js";
import { exampleFile, expectPodsToAddUp } from "./pods.js";

const PATIENCE = 180_000;

/** Resolves to a way to run kubectl. There is no scheduler and no node, so pods stay pending. */
async function startControlPlane() {
  const folder = scratchFolder();
  const host = `${ownNetwork()}.1`;
  const [client, peer, port] = [await freePort(), await freePort(), await freePort()];
  const start = (program, flags) => {
    const running = launch(
      program,
      Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
    );
    afterTest(() => running.stop("SIGKILL"));
    return running;
  };
  start("etcd", {
    "data-dir": join(folder, "etcd"),
    "listen-client-urls": `http://${host}:${client}`,
    "advertise-client-urls": `http://${host}:${client}`,
    "listen-peer-urls": `http://${host}:${peer}`,
    "initial-advertise-peer-urls": `http://${host}:${peer}`,
    "initial-cluster": `default=http://${host}:${peer}`,
    "unsafe-no-fsync": true,
  });

  const token = randomUUID();
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const key = saved("accounts.key", privateKey.export({ type: "sec1", format: "pem" }), folder);
  const server = start("kube-apiserver", {
    "etcd-servers": `http://${host}:${client}`,
    "bind-address": host,
    "advertise-address": host,
    "secure-port": port,
    "endpoint-reconciler-type": "none",
    "cert-dir": folder,
    "token-auth-file": saved("tokens.csv", `${token},admin,1,system:masters\n`, folder),
    "authorization-mode": "RBAC",
    "service-cluster-ip-range": "192.0.2.0/24",
    "service-account-issuer": `https://${host}:${port}`,
    "service-account-key-file": key,
    "service-account-signing-key-file": key,
  });
  const cluster = { server: `https://${host}:${port}`, "certificate-authority": "apiserver.crt" };
  const settings = {
    apiVersion: "v1",
    kind: "Config",
    clusters: [{ name: "test", cluster }],
    users: [{ name: "admin", user: { token } }],
    contexts: [{ name: "test", context: { cluster: "test", user: "admin" } }],
    "current-context": "test",
  };
  const kubeconfig = saved("kubeconfig", JSON.stringify(settings), folder);
  const kubectl = (...args) =>
    run("kubectl", [`--kubeconfig=${kubeconfig}`, `--cache-dir=${folder}`, ...args]);
  const isReady = async () => (await kubectl("get", "--raw=/readyz")).status === 0;
  await until(isReady, () => `the API server:\n${server.stderr.slice(-2000)}`, PATIENCE);

  start("kube-controller-manager", {
    kubeconfig,
    controllers: "statefulset,serviceaccount",
    "secure-port": 0,
    "leader-elect": false,
  });
  return kubectl;
}

describe("examples/kubernetes, on a control plane", () => {
  needs("etcd", "kube-apiserver", "kube-controller-manager", "kubectl");

  it("becomes pods whose commands get ready, and add up to the lab", async function () {
    this.timeout(3 * PATIENCE);
    const kubectl = await startControlPlane();
    const applied = await kubectl(
      "apply",
      "--validate=strict",
      "--warnings-as-errors",
      "-f",
      exampleFile("statefulset.yaml"),
    );
    expect(applied.status, applied.stderr).to.equal(0);
    const allPods = async () => {
      const { items } = JSON.parse((await kubectl("get", "pods", "-o=json")).stdout);
      return items.length === 4 && items;
    };
    const pods = await until(allPods, () => "four pods", PATIENCE);
    expect(pods.map(({ spec }) => `${spec.hostname}.${spec.subdomain}`)).to.include("lab-2.lab");
    await expectPodsToAddUp(pods);
  });
});
