import { expect } from "chai";
import { labSchema } from "../../../simulator/lab/schema.js";
import { readSettingsFile } from "../../../support/settings-file.js";
import { FUZZ_SCALE, randomSource } from "../../support/fuzz.js";
import { errorOf } from "./files.js";

/** No message has two of these letters in a row, so any pair that shows is a leak. */
const LETTERS = "qjzQJZ";
const LEAK = new RegExp(`[${LETTERS}]{2}`);
const SLIPS = [
  ...",:={}[]\"'#*&!|>%@?-\t \n\\$“\u00A0",
  ", ",
  ": ",
  " #",
  "\n  ",
  "${",
  "//",
  "/*",
];

const ACCESS = `
communities:
  - { name: SECRET, write: all }
  - name: "SECRET"
users:
  - name: ops
    auth: { protocol: md5, password: SECRET }
    priv:
      protocol: aes
      password: SECRET
targets:
  - { address: "udp:127.0.0.1:162", community: '\${UNSET:-SECRET}' }
`;

const FORMS = {
  YAML: [ACCESS, "agent.yaml"],
  JSON: [
    `{\n"communities": [{ "name": "SECRET" }], // SECRET\n"users": [{ "name": "ops",
      "auth": { "password": "SECRET", "protocol": "md5" } }]\n}`,
    "agent.json",
  ],
  lab: [
    `devices:\n  - source: a${ACCESS.replaceAll("\n", "\n    ")}`,
    "lab.yaml",
    (file) => readSettingsFile(file, labSchema({})),
  ],
  "snmpd.conf": [
    `rocommunity SECRET default -V v\nrwcommunity SECRET\ncom2sec me localhost SECRET
createUser ops SHA "SECRET" AES SECRET\ntrap2sink localhost SECRET\nrouser ops priv`,
    "snmpd.conf",
  ],
};

/** Puts signs into a line, in place of what is there, or takes some of it away. */
function slip(line, random) {
  for (let slips = 1 + random(2); slips > 0; slips--) {
    const at = random(line.length + 1);
    const sign = random(4) === 0 ? "" : SLIPS[random(SLIPS.length)];
    line = line.slice(0, at) + sign + line.slice(at + random(3));
  }
  return line;
}

describe("a slip in a line that holds a secret", () => {
  for (const [form, [sound, ...rest]] of Object.entries(FORMS)) {
    it(`shows none of it, in ${form}`, function () {
      this.timeout(30_000 * FUZZ_SCALE);
      const random = randomSource(15);
      const secret = () =>
        Array.from({ length: 12 }, () => LETTERS[random(LETTERS.length)]).join("");
      const lines = sound.split("\n");
      const holders = [...lines.keys()].filter((at) => lines[at].includes("SECRET"));
      let refused = 0;
      for (let run = 0; run < 300 * FUZZ_SCALE; run++) {
        const damaged = holders[random(holders.length)];
        const text = lines
          .map((line) => line.replaceAll("SECRET", secret))
          .map((line, at) => (at === damaged ? slip(line, random) : line))
          .join("\n");
        const error = errorOf(text, ...rest);
        expect(error, text).to.not.match(LEAK);
        if (error) refused++;
      }
      expect(refused).to.be.above(50);
    });
  }

  it("shows none of it where a user's name has run into it", () => {
    const error = errorOf("createUser opsSHAqjzQJZqj AES QJZqjzQJ", "snmpd.conf");
    expect(error).to.include("USER_1").and.not.match(LEAK);
  });
});
