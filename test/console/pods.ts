// What a kubelet would do with the example's pods, done on loopback and without the image.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { PduType } from "../../agent/message/pdu.js";
import { NAME, ownNetwork } from "../simulator/device/devices.js";
import { afterTest, parseResponse, requestBytes } from "../support/agents.js";
import { root } from "../support/environment.js";
import { launchCli, until } from "../support/processes.js";

export const exampleFile = (name) => join(root, "examples", "kubernetes", name);
const read = (name) => readFileSync(exampleFile(name), "utf8");

function variablesOf({ metadata, spec }) {
  const resolved = spec.containers[0].env.flatMap(({ name, valueFrom }) => {
    if (valueFrom.secretKeyRef?.optional) return [];
    const [, label] = /^metadata\.labels\['(.+)'\]$/.exec(valueFrom.fieldRef.fieldPath);
    return [[name, metadata.labels[label]]];
  });
  return Object.fromEntries(resolved);
}

/** `host` stands for the pod's own address. Resolves, once its probe passes, to each device's name and port. */
async function runPod(pod, host) {
  const [{ args, ports, readinessProbe }] = pod.spec.containers;
  const env = { MIBWRIGHT_TOKEN: "", ...variablesOf(pod) };
  const [, source, folder] = /^COPY (\S+lab.yaml) (\S+)$/m.exec(read("Dockerfile"));
  const [, listen] = /^listen: (\S+)$/m.exec(read("lab.yaml"));
  const own = [...args, "--listen", listen].map((arg) =>
    arg
      .replace(/\$\((\w+)\)/g, (_, name) => env[name])
      .replace(`${folder}lab.yaml`, source)
      .replace("0.0.0.0", host),
  );
  const running = launchCli(own, { cwd: root, env });
  afterTest(() => running.stop());

  const { path, port } = readinessProbe.httpGet;
  const { containerPort } = ports.find(({ name }) => name === port);
  const isReady = () =>
    fetch(`http://${host}:${containerPort}${path}`).then(
      ({ ok }) => ok,
      () => false,
    );
  await until(isReady, () => `${pod.metadata.name} to be ready: ${running.stderr}`, 60_000);

  const [, token] = await running.printed(/#token=(\w+)\n/);
  const headers = { authorization: `Bearer ${token}` };
  const { devices } = await (
    await fetch(`http://${host}:${containerPort}/api/devices?limit=1000`, { headers })
  ).json();
  const socket = createSocket("udp4");
  afterTest(() => socket.close());
  const found = [];
  for (const { addresses } of devices) {
    const own = Number(addresses[0].split(":")[2]);
    socket.send(requestBytes(PduType.Get, [NAME], { community: "public" }), own, host);
    const [reply] = await once(socket, "message");
    found.push(`${parseResponse(reply).values[0]} at ${pod.metadata.name}:${own}`);
  }
  return found;
}

/** Each of the lab's devices must answer once, and where the example's README says. */
export async function expectPodsToAddUp(pods) {
  const network = ownNetwork();
  const found = await Promise.all(pods.map((pod, at) => runPod(pod, `${network}.${at + 1}`)));
  const numbers = Array.from({ length: 400 }, (_, at) => at + 1);
  expect(found.flat()).to.have.members(
    numbers.map((n) => `device-${n} at lab-${n % 4}:${19_999 + n}`),
  );
}
