import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import { createAgent } from "mibwright";
import * as z from "zod";
import { accessShape } from "../../../agent/config/access.js";
import { configSchema } from "../../../agent/config/schema.js";
import { readSettingsFile } from "../../../support/settings-file.js";
import { scratchFolder } from "../../support/environment.js";
import { ENGINE_ID, ops } from "./v3.js";

const SECRET = "s3cr3t";
const user = (more) => ({ users: [{ ...ops, ...more }] });
const target = (more) => ({ users: [ops], targets: [{ address: "udp:127.0.0.1:9", ...more }] });

describe("the configuration of access", () => {
  const errors = [
    [
      user({ auth: { protocol: "md5", password: SECRET } }),
      "users[0].auth.password: expected at least 8 characters",
    ],
    [
      user({ auth: { protocol: SECRET, password: "authpassword" } }),
      "users[0].auth.protocol: expected one of md5, sha1,",
    ],
    [user({ auth: { protocol: "md5" } }), "users[0].auth: expected either a password or a key"],
    [
      user({ auth: { protocol: "md5", key: SECRET } }),
      "users[0].auth.key: expected pairs of hex digits",
    ],
    [user({ auth: { protocol: "md5", key: "abcd" } }), "users[0].auth.key: expected 16 bytes"],
    [
      user({ priv: { protocol: "des", key: "abcd" } }),
      "users[0].priv.key: expected 16 or 32 bytes",
    ],
    [user({ auth: { protocol: "md5", key: "ab".repeat(16) } }), "set engineId or state"],
    [user({ auth: undefined }), "users[0].auth: missing; a user with priv needs auth too"],
    [user({ name: "é".repeat(17) }), "users[0].name: expected at most 32 bytes"],
    [{ users: [ops, ops] }, "users[1].name: given twice"],
    [
      { communities: [{ name: SECRET }, { name: SECRET, from: "::1" }] },
      "communities[1].name: given twice",
    ],
    [
      { communities: [{ name: "c", write: SECRET }] },
      "write: no such view; expected one of all, admin, none",
    ],
    [
      { communities: [{ name: "c", from: ["10.0.0.0/33"] }] },
      "communities[0].from[0]: expected an address or a network",
    ],
    [
      { communities: [{ name: "c", from: "10.0.0/8" }] },
      "communities[0].from: expected an address or a network",
    ],
    [{ views: { all: {} } }, "views.all: that view is built in"],
    [{ views: { v: { include: ["1..3"] } } }, "views.v.include[0]: expected an OID or a name"],
    [
      { views: { v: { include: ["1.4294967296"] } } },
      "views.v.include[0]: expected an OID or a name",
    ],
    [{ engineId: "8000" }, "engineId: expected 5 to 32 bytes"],
    [{ engineId: "0000000000" }, "neither all 00 nor all ff"],
    [target({}), "targets[0].community: missing; version 2c needs it"],
    [target({ version: 3, community: SECRET }), "targets[0].user: missing; version 3 needs it"],
    [target({ user: "opz" }), 'targets[0].user: no such user; did you mean "ops"?'],
    [
      target({ version: 1, community: SECRET, type: "inform" }),
      "targets[0].type: version 1 has no informs",
    ],
    [target({ version: 4, community: SECRET }), "targets[0].version: expected one of 1, 2c, 3"],
    [
      target({ address: "tcp:127.0.0.1:9", community: SECRET }),
      "targets[0].address: expected a UDP address",
    ],
  ];
  for (const [options, words] of errors) {
    it(`says ${words}`, () => {
      expect(() => createAgent(options))
        .to.throw(words)
        .with.property("message")
        .that.does.not.contain(SECRET);
    });
  }

  it("reads values as people type them", () => {
    const file = join(scratchFolder(), "agent.yaml");
    writeFileSync(
      file,
      `engineId: 0x80007ED904713031
views: { top: { include: 1.3, exclude: [1.30] } }
communities: [{ name: 007 }]
users: [{ name: u, auth: { protocol: SHA-256, password: 12345678 }, priv: { protocol: AES, password: 1e345678 } }]
targets:
  - { address: udp:127.0.0.1:9, version: 1, community: c }
  - { address: udp:127.0.0.1:9, version: v2c, community: c, type: Inform }
  - { address: udp:127.0.0.1:9, version: "3", user: u }`,
    );
    const { engineId, views, communities, users, targets } = readSettingsFile(
      file,
      configSchema,
    ).value;
    expect([engineId, communities[0].name]).to.deep.equal([ENGINE_ID, "007"]);
    expect(views.top).to.deep.equal({ include: ["1.3"], exclude: ["1.30"] });
    expect(users[0].auth).to.deep.equal({ protocol: "sha256", password: "12345678" });
    expect(users[0].priv).to.deep.equal({ protocol: "aes128", password: "1e345678" });
    expect(targets.map(({ version, type }) => `${version} ${type}`)).to.deep.equal([
      "1 trap",
      "2c inform",
      "3 trap",
    ]);
  });

  it("makes a JSON Schema that describes every key, and takes a version quoted or not", () => {
    const schema = z.toJSONSchema(z.object(accessShape), { io: "input" });
    const undescribed = [];
    JSON.stringify(schema, (key, value) => {
      if (key === "properties")
        undescribed.push(...Object.keys(value).filter((name) => !value[name].description));
      return value;
    });
    expect(undescribed).to.deep.equal([]);
    const isValid = new Ajv2020({ strict: false }).compile(schema);
    const verdicts = [1, "1", "2c", 3, 4].map((version) => isValid(target({ version })));
    expect(verdicts).to.deep.equal([true, true, true, true, false]);
  });
});
