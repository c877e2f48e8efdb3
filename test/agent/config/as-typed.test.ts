// Settings files as people type and paste them.
import { expect } from "chai";
import { createAgent } from "mibwright";
import { Networks, parseNetwork } from "../../../agent/base/networks.js";
import { configSchema } from "../../../agent/config/schema.js";
import { readChassis } from "../../../cli/chassis.js";
import { readConfigFile } from "../../../config/config-file.js";
import { labSchema } from "../../../simulator/lab/schema.js";
import { readSettingsFile } from "../../../support/settings-file.js";
import { setVariables } from "../fakes.js";
import { errorOf, read } from "./files.js";

const readLab = (file) => readSettingsFile(file, labSchema({})).value;
const community = (name) => `communities: [{ name: ${name} }]`;
const nameOf = (name) => read(community(name)).communities[0].name;

describe("a variable in a settings file", () => {
  beforeEach(() => setVariables({ SET: "v", EMPTY: "" }));

  const forms = {
    "${UNSET:-d}": "d",
    "${EMPTY:-d}": "d",
    "${SET:-d}": "v",
    "${UNSET-d}": "d",
    "x${EMPTY-d}": "x",
    "${SET:+d}": "d",
    "x${EMPTY:+d}": "x",
    "${EMPTY+d}": "d",
    "${SET:?why}": "v",
    "${UNSET:-${EMPTY:-${SET}}}-${SET}": "v-v",
    "${SET:-${UNSET}}": "v",
    "${UNSET:-a, b: [c] #{n}}": "a, b: [c] #{n}",
    '"${UNSET:-a\\"b\\"}"': 'a"b"',
    "$${SET:-d}": "${SET:-d}",
    pa$$w$SET: "pa$$w$SET",
    '"a${b"': "a${b",
    "${toString:-d}": "d",
  };
  for (const [typed, value] of Object.entries(forms)) {
    it(`${typed} is ${value}`, () => expect(nameOf(typed)).to.equal(value));
  }

  const errors = {
    "${EMPTY:?ask the NOC}": "the environment variable EMPTY is empty: ask the NOC",
    "${UNSET?}": "the environment variable UNSET is not set",
    "${Secret123}": "names an environment variable that is not set",
    "${SET:d}": "expected a variable like ${NAME} or ${NAME:-default}",
    '"${SET:-d"': "no closing brace",
    $SET: "needs braces",
    [`${"${UNSET:-".repeat(5000)}${"}".repeat(5000)}`]: "nested over 16 deep",
  };
  for (const [typed, error] of Object.entries(errors)) {
    it(`is refused: ${error}`, () => {
      expect(errorOf(community(typed)))
        .to.match(/^agent.yaml:1: /)
        .and.contain(error);
    });
  }

  it("takes the type that is due", () => {
    expect(read("maxBulkSize: ${UNSET:-600}\nauthenticationTraps: ${UNSET:-yes}")).to.eql({
      maxBulkSize: 600,
      authenticationTraps: true,
    });
  });
});

describe("a settings file", () => {
  it("may be JSON with comments and trailing commas", () => {
    const text = `// The agent's "own"\n/* a\n b */ {\n\t"maxBulkSize": 600// c\n, "system": { /**/
      "contact": "http://a/*b*/\\"//", }, // it's d\n"listen": ["1161",],\n}\n// end`;
    for (const name of ["agent.json", "agent.conf"]) {
      expect(read(text, name)).to.eql({
        maxBulkSize: 600,
        system: { contact: 'http://a/*b*/"//' },
        listen: ["1161"],
      });
    }
    expect(errorOf('/*\n*/{\n"state": [] }', "agent.json")).to.match(/^agent.json:3: state: /);
    expect(read('{ "system": { "contact": http://a\n} }').system.contact).to.equal("http://a");
    expect(read("{ system: { name: a // b } }").system.name).to.equal("a // b");
  });

  it("has YAML 1.1's booleans where a flag is due, and only there", () => {
    const cards = (word) =>
      `modules: [{ address: 1, type: resource, version: 1, failed: ${word}, uploadFails: ${word} }]`;
    const lab = (word) =>
      `devices:\n- &a { source: a, live: ${word} }\n- { <<: { writable: ${word} }, source: b }`;
    for (const word of ["yes", "Yes", "ON", "y", "1", "no", "NO", "Off", "n", "0"]) {
      const flag = /^(y|on|1)/i.test(word);
      expect(read(`authenticationTraps: ${word}`).authenticationTraps).to.equal(flag);
      const { devices } = read(lab(word), "lab.yaml", readLab);
      expect([devices[0].live, devices[1].writable]).to.eql([flag, flag]);
      const [{ failed, uploadFails }] = read(cards(word), "chassis.yaml", readChassis).values();
      expect([!!failed, !!uploadFails]).to.eql([flag, flag]);
      expect(nameOf(word)).to.equal(word);
    }
  });

  it("has its keys and fixed words in any letter case", () => {
    const lab =
      "devices: [{ source: Ab, range: ports, faults: [{ type: silence }], communities: [{ name: Cd }] }]";
    const shouted = lab.replace(/\b[a-z]+/g, (word) => word.toUpperCase());
    expect(read(shouted, "lab.yaml", readLab)).to.eql(read(lab, "lab.yaml", readLab));
    const writeView = (text) => configSchema.parse(read(text)).communities[0].write;
    expect(writeView(community("a, Write: ALL"))).to.equal("all");
    expect(writeView(`${community("a, write: Admin")}\nviews: { Admin: {} }`)).to.equal("Admin");
    expect(errorOf("state: a\nState: b")).to.match(/^agent.yaml:2: State: unknown key/);
    expect(errorOf("state: a\nstate: b")).to.match(/^agent.yaml:2: .*duplicate key/);
  });

  it("may have a localized key if a flag gives the state folder", () => {
    const text = `users: [{ name: a, auth: { protocol: md5, key: ${"ab".repeat(16)} } }]`;
    expect(errorOf(text)).to.contain("set engineId or state");
    expect(errorOf(text, "agent.yaml", (file) => readConfigFile(file, "state"))).to.equal("");
  });

  it("may end in --- or Ctrl-Z", () => {
    for (const end of ["---\n", "\x1a"])
      expect(read(`---\nmaxBulkSize: 600\n${end}`)).to.eql({ maxBulkSize: 600 });
  });

  it("takes a network with a mask", () => {
    const { from } = read("communities: [{ name: a, from: 10.0.0.0/255.128.0.0 }]").communities[0];
    const networks = new Networks([from]);
    expect(["10.127.0.1", "10.128.0.1"].map((each) => networks.has(each))).to.eql([true, false]);
    for (const text of [
      "10.0.0.0/0.255.255.255",
      "10.0.0.0/255.0.255.0",
      "10.0.0.0/255.0",
      "::/255.0.0.0",
    ]) {
      expect(parseNetwork(text), text).to.equal(undefined);
    }
  });

  it("refuses what pasting puts into a name or a password, and names it", () => {
    setVariables({ SECRET: "password\r" });
    const values = {
      "“password”": "typeset quotes",
      "‘password’": "typeset quotes",
      '"password\u00A0"': "a no-break space",
      "pass\u00A0word": "a no-break space",
      "pass\u200Bword": "an invisible character",
      "pass\u200Dword": "an invisible character",
      "password\u3000": "a no-break space",
      "″password″": "typeset quotes",
      "「password」": "typeset quotes",
      "password\u2028": "a line break",
      "${SECRET}": "a line break",
    };
    for (const [value, cause] of Object.entries(values)) {
      const texts = [
        community(value),
        `users: [{ name: ${value} }]`,
        `users: [{ name: a, auth: { protocol: md5, password: ${value} } }]`,
        `targets: [{ address: 162, community: ${value} }]`,
      ];
      const errors = [
        ...texts.map((text) => errorOf(text)),
        errorOf(`devices: [{ source: a, ${texts[0]} }]`, "lab.yaml", readLab),
      ];
      for (const error of errors)
        expect(error).to.contain(`:1: the value has ${cause}`).and.not.contain("word");
    }
    expect(nameOf('"a\\u00a0"')).to.equal("a\u00A0");
    expect(nameOf("it’s")).to.equal("it’s");
    expect(read("system: { name: “a”\u00A0b }").system.name).to.equal("“a”\u00A0b");
  });

  it("names pasting as the cause of other errors", () => {
    expect(errorOf("communities:\n  - name:\u00A0public")).to.match(/:2: .*a no-break space/);
    expect(errorOf("{ “state”: “a” }")).to.contain("typeset quotes");
    expect(errorOf("listen: “udp:1161”")).to.contain("typeset quotes");
  });

  it("says which values need quotes, and which are empty", () => {
    expect(errorOf(community("!Secret"))).to.match(/starts with ! needs quotes\)$/);
    expect(errorOf(community("@Secret"))).to.match(/starts with @, % or ` needs quotes\)$/);
    expect(errorOf(community('"Se\\cret"'))).to.match(/a backslash is written twice\)$/);
    expect(errorOf("communities:\n# - name: a")).to.equal(
      "agent.yaml:1: communities: has no value; expected a list",
    );
  });

  it("shows no key that a slip made of a password", () => {
    for (const slip of ["password=Secret123", "password: abcdefgh,Secret123", "Secret: x"]) {
      expect(errorOf(`users:\n- name: a\n  auth: { protocol: md5, ${slip} }`))
        .to.match(/^agent.yaml:3: users\[0\].auth: unknown key/)
        .and.not.contain("Secret");
    }
    expect(() => createAgent({ communities: [{ name: "a", secret: "rw" }] })).to.throw(
      /^createAgent: communities\[0\]: unknown key, not shown/,
    );
    expect(errorOf("system: { colour: red }")).to.contain("system.colour: unknown key");
  });

  it("cannot forge a line of its error", () => {
    expect(errorOf('views: { "a\\nlistening on": 5 }'))
      .to.contain("a\\nlistening")
      .and.not.contain("\n");
  });
});

describe("a YAML mark in a value", () => {
  const withPassword = (value) =>
    `users:\n- name: a\n  auth:\n    protocol: md5\n    password: ${value}\n`;
  const withOverride = (line) => `devices:\n- overrides:\n    ${line}\n`;
  const overridesOf = (line) => read(withOverride(line), "lab.yaml", readLab).devices[0].overrides;

  for (const value of [
    "&Xy7 kq29kq29",
    "&Xy7kq29",
    "*Xy7kq29",
    "! Xy7kq29kq29",
    "!Xy7 kq29kq29",
    "!!str Xy7kq29kq29",
    "!!binary Xy7kq29k",
    "kq29kq29 #Xy7",
    "kq29kq29\t#Xy7",
    "kq29kq29 #",
    "kq29kq29 # 7",
    "29292929 #Xy7",
    "#Xy7kq29",
    ">7",
    "| #Xy7kq29",
    "kq29kq29\n      Xy7",
  ]) {
    it(`is refused, and not shown: ${JSON.stringify(value)}`, () => {
      const errors = [
        errorOf(withPassword(value)),
        errorOf(`${withPassword(value)}devices: [{ source: a }]`, "lab.yaml", readLab),
      ];
      for (const error of errors) {
        expect(error).to.match(/^\w+\.yaml:5: .*quote/);
        expect(error).not.to.match(/Xy7|29/);
      }
    });
  }

  it("is refused in any text, also behind an alias", () => {
    for (const text of ["location: Rack #4", "location: Rack # 4", "name: &a x #4\n  contact: *a"])
      expect(errorOf(`system:\n  ${text}`)).to.match(/^agent.yaml:2: .*quote the value/);
    expect(errorOf("system:\n  name: &a x\n  contact: &a y\n  location: *a")).to.contain(":2: ");
    expect(errorOf("listen: &a [*a]")).to.contain("inside its own anchor");
  });

  it("does not delete a variable or change its value", () => {
    for (const line of ["sysLocation.0:", "sysLocation.0: #4", "{ sysLocation.0: Rack 4, top }"])
      expect(errorOf(withOverride(line), "lab.yaml", readLab)).to.match(/:3: .*quote the value/);
    expect(overridesOf('{ a: null, b: "", 1.10: 1.10, c: True, d: { value: 007 } }')).to.eql({
      a: null,
      b: "",
      "1.10": "1.10",
      c: "True",
      d: { value: "007" },
    });
  });

  it("is kept in quotes, and leaves comments and used anchors alone", () => {
    const text = `system: #about us
  location: "Rack #4" #quoted
  contact: &who ops#2 # who to call
  name: *who
  description: a & b! ## note
maxBulkSize: 600 #bytes
listen: &unused [1161]`;
    expect(read(text)).to.eql({
      system: { location: "Rack #4", contact: "ops#2", name: "ops#2", description: "a & b!" },
      maxBulkSize: 600,
      listen: ["1161"],
    });
  });
});

describe("an snmpd.conf given as the configuration", () => {
  const conf = String.raw`
# As Debian has it, and as people add to it
sysLocation    Rack 4: top
agentaddress  127.0.0.1,[::1]
view   systemonly  included   .1.3.6.1.2.1.1
view   all excluded .1.3.6.1.2.1.2.2.1.1.3 ff.a0
view   all included .1
rocommunity  s3cretA default -V systemonly
rocommunity6 s3cretA default -V systemonly
RWCommunity "s3cret B" 10.0.0.0/255.0.0.0 .1.3.6.1.4 # s3cretC
com2sec local localhost s3cretD
group g v2c local
access g "" any noauth exact all none none
createUser -e 0x8000000001 ops SHA-256 "s3cret E" AES s3cretF
createUser idle MD5 s3cretG
rwuser ops priv
`;

  it("is known for one, and shown in our form without its secrets", () => {
    const [first, yaml] = errorOf(conf, "snmpd.conf").split("\n\n");
    expect(first).to.match(/^snmpd.conf: this is net-snmp's snmpd.conf/);
    expect(first + yaml).to.not.contain("s3cret");
    const options = read(yaml.replace(/\$\{(\w+)\}/g, "$1"));
    expect(options).to.eql({
      views: {
        systemonly: { include: ["1.3.6.1.2.1.1"] },
        "all-snmpd": { include: ["1"], exclude: ["1.3.6.1.2.1.2.2.1.*.3"] },
        "only-.1.3.6.1.4": { include: ["1.3.6.1.4"] },
      },
      communities: [
        { name: "COMMUNITY_1", read: "systemonly" },
        {
          name: "COMMUNITY_2",
          from: "10.0.0.0/255.0.0.0",
          read: "only-.1.3.6.1.4",
          write: "only-.1.3.6.1.4",
        },
        { name: "COMMUNITY_3", from: ["127.0.0.1", "::1"], read: "all-snmpd", write: "none" },
      ],
      users: [
        {
          name: "ops",
          auth: { protocol: "sha-256", password: "OPS_AUTH" },
          priv: { protocol: "aes", password: "OPS_PRIV" },
          write: "all",
        },
        { name: "idle", auth: { protocol: "md5", password: "IDLE_AUTH" }, read: "none" },
      ],
    });
  });

  it("names each line that it leaves out, but none of their words", () => {
    const lines = ["TrapSink nms s3cretA", "master agentx", "", "sysLocation lab", "trapsink b"];
    lines.push("proxy -c s3cretB host .1.3", "s3cretC", "pass .1.3 /bin/s3cretD", "# note");
    expect(errorOf(lines.join("\r\n"), "snmpd.conf").split("\n").slice(2)).to.eql([
      "# Left out, lines 1, 5: trapsink: use targets",
      "# Left out, line 2: master agentx: use agentxMaster",
      "# Left out, line 4: sysLocation: use system.location",
      "# Left out, line 6: proxy: use proxies",
      "# Left out, line 7: not recognised",
      "# Left out, line 8: pass: has no equivalent",
    ]);
  });

  it("is not suspected of a file of ours", () => {
    expect(errorOf("system:\n  description: >\n    master of none\nstate: []")).to.match(
      /:4: state/,
    );
  });
});
