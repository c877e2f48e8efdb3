import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { community, implied, join, site, target } from "../../mib-bindings/remote-admin/site.js";
import { afterTest, parseResponse, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { TEXT, wireMib } from "../transport/wire.js";

const wireText = ({ securityName }) => securityName;
const nameFor = async (manager, secret) =>
  String((await manager.get([TEXT], { community: secret })).values[0]);

describe("a community's security name", () => {
  const communities = [
    { name: "s3cret", read: "admin" },
    { name: "other", securityName: "nms" },
    { name: "third" },
  ];

  it("is not the secret, for handlers or in the access tables", async () => {
    const targets = [{ address: "udp:127.0.0.1:9", community: "s3cret", notify: "none" }];
    const { manager } = await serving(wireMib, { wireText }, { communities, targets });
    const names = await Promise.all(communities.map(({ name }) => nameFor(manager, name)));
    expect(names).to.eql(["community-1", "nms", "community-3"]);
    const rows = await manager.walk("1.3.6.1.6.3", { community: "s3cret" });
    const showing = rows.filter(
      ([oid, value]) => oid.includes(implied("s3cret")) || `${value}` === "s3cret",
    );
    expect(showing.map(([oid]) => oid)).to.eql([
      `1.3.6.1.6.3.18.1.1.1.2.${implied("community-1")}`,
    ]);
  });

  it("is not a digest of the secret under remoteAdmin", async () => {
    const { v2c } = await site({ communities }, (agent) => agent.serve(wireMib, { wireText }));
    expect(await nameFor(v2c, "s3cret")).to.equal("community-1");
  });

  it("may be given as the community string in managers' stored rows", async () => {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    afterTest(() => socket.close());
    await once(socket, "listening");
    const traps = [];
    socket.on("message", (bytes) => traps.push(bytes));
    const first = await site({ communities }, (agent) => agent.serve(wireMib, { wireText }));
    const { port } = socket.address();
    await first.must(target("n", port, { model: 2, securityName: "s3cret" }));
    await first.must(community("second", "s3cret"));
    expect(await first.set(join(2, "s3cret", "g"))).to.equal("inconsistentName@1");

    const { v2c, problems } = await first.restart();
    expect(await nameFor(v2c, "second")).to.equal("community-1");
    await until(() => traps[0]);
    expect(traps[0].includes("s3cret")).to.equal(true);
    expect(parseResponse(traps[0]).values[1].join(".")).to.equal("1.3.6.1.6.3.1.1.5.1");
    expect(problems).to.eql([]);
  });
});
