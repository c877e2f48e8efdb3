import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { readConfigFile } from "../../../config/config-file.js";
import { MAX_SETTINGS_BYTES } from "../../../support/settings-file.js";
import { scratchFolder } from "../../support/environment.js";

describe("createAgent's options", () => {
  const cases = [
    [{ comunities: [] }, 'createAgent: comunities: unknown key; did you mean "communities"?'],
    [{ communities: [{}] }, "communities[0].name: missing; expected a string"],
    [{ communities: "public" }, "communities: expected a list"],
    [{ listen: "udp:127.0.0.1:99999" }, "listen: expected an address like udp:127.0.0.1:1161"],
    [{ listen: ["udp:127.0.0.1:1", "sctp:x:1"] }, "listen[1]: expected an address"],
    [{ listen: true }, "listen: expected a string or a list"],
    [{ system: { objectId: "sysDescr" } }, "system.objectId: expected an OID"],
    [{ handlerTimeout: 1.5 }, "handlerTimeout: expected a whole number"],
  ];
  for (const [options, message] of cases) {
    it(`say: ${message}`, () => {
      expect(() => createAgent(options)).to.throw(message);
    });
  }
});

describe("a configuration file", () => {
  let folder;

  function read(content) {
    folder = scratchFolder();
    writeFileSync(join(folder, "agent.yaml"), content);
    return readConfigFile(join(folder, "agent.yaml"));
  }

  function errorOf(content) {
    try {
      return read(content);
    } catch ({ message }) {
      return message.replaceAll(`${folder}/`, "");
    }
  }

  it("reads the same as YAML or JSON, in UTF-8 or UTF-16 and with any line ending", () => {
    const yaml = "system:\n  location: Zürich €\n";
    const utf16 = Buffer.from(`\uFEFF${yaml.replaceAll("\n", "\r\n")}`, "utf16le");
    const forms = [
      yaml,
      `\uFEFF${yaml}`,
      yaml.replaceAll("\n", "\r"),
      utf16,
      Buffer.from(utf16).swap16(),
      '{\n\t"system": { "location": "Zürich €" }\n}',
    ];
    for (const form of forms)
      expect(read(form)).to.deep.equal({ system: { location: "Zürich €" } });
  });

  it("is refused, with the line, if it does not decode", () => {
    const advice = "this line is not valid UTF-8; save the file as UTF-8";
    for (const bytes of ["name: Z\xfcrich", "name: \x93\x8c\x8b\x9e", "# \xe9"]) {
      const file = Buffer.from(`system:\r\n  ${bytes}`, "latin1");
      expect(errorOf(file)).to.equal(`agent.yaml:2: ${advice}`);
    }
    expect(errorOf(Buffer.from("state: a", "utf16le"))).to.equal(`agent.yaml:1: ${advice}`);
    expect(read("system: { name: Москва\uFFFD }").system.name).to.equal("Москва\uFFFD");
  });

  it("reports what may be wrong with broken YAML", () => {
    expect(errorOf("system: { name: a contact: b }")).to.contain("a comma may be missing");
    expect(errorOf("system:\n  name: {n}-sw")).to.contain("may need quotes");
    expect(errorOf("```yaml\nstate: a\n```")).to.contain("``` lines");
  });

  it("names the line and the key of each error", () => {
    expect(
      errorOf("communities:\n  - name: a\n  - name: b\n    raed: all\nmaxBulkSize: big\n").split(
        "\n",
      ),
    ).to.have.members([
      'agent.yaml:4: communities[1].raed: unknown key; did you mean "read"?',
      "agent.yaml:5: maxBulkSize: expected a number",
    ]);
  });

  it("never shows a secret", () => {
    for (const name of ['"s3cret', "*s3cret", "!s3cret", "[s3cret]", "s3cret: x: y", "@s3cret"]) {
      expect(errorOf(`communities:\n  - name: ${name}\n`))
        .to.match(/^agent\.yaml/)
        .and.not.contain("s3cret");
    }
  });

  it("takes variables from the environment as text, also inside braces", () => {
    Object.assign(process.env, { TEST_SECRET: "a: #b}", TEST_SIZE: "600" });
    expect(
      read(
        "communities: [{ name: ${TEST_SECRET} }, { name: '$${KEPT}' }]\nmaxBulkSize: ${TEST_SIZE}",
      ),
    ).to.deep.equal({
      communities: [{ name: "a: #b}" }, { name: "${KEPT}" }],
      maxBulkSize: 600,
    });
    expect(errorOf("\nstate: ${TEST_UNSET}")).to.equal(
      "agent.yaml:2: the environment variable TEST_UNSET is not set",
    );
  });

  it("takes digits as they were typed where text is due", () => {
    expect(
      read(
        "communities: [{ name: 007 }, { name: 1e3 }, { name: true }]\nsystem: { objectId: 1.30 }\nlisten: 1161",
      ),
    ).to.deep.equal({
      communities: [{ name: "007" }, { name: "1e3" }, { name: "true" }],
      system: { objectId: "1.30" },
      listen: "1161",
    });
  });

  it("finds a relative state folder from the file", () => {
    expect(read("state: ./kept").state).to.equal(join(folder, "kept"));
  });

  it("is refused if it is missing, too large or an alias bomb", () => {
    expect(() => readConfigFile("nowhere.yaml")).to.throw(
      "cannot read nowhere.yaml: there is no such file",
    );
    expect(errorOf(Buffer.alloc(MAX_SETTINGS_BYTES + 1, "#"))).to.contain(
      `the limit is ${MAX_SETTINGS_BYTES}`,
    );
    const bomb = Array.from(
      { length: 30 },
      (_, at) => `k${at + 1}: &a${at + 1} [*a${at}, *a${at}]`,
    );
    expect(errorOf(["k0: &a0 x", ...bomb].join("\n"))).to.contain("alias");
  });
});
