import { expect } from "chai";
import fc from "fast-check";
import { labSchema } from "../../../simulator/lab/schema.js";
import { setupOf } from "../../../simulator/snmpsim/engines.js";
import { readFlags } from "../../../simulator/snmpsim/flags.js";
import { InputError } from "../../../support/errors.js";
import { parseSettings } from "../../../support/settings.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { saved } from "../device/devices.js";

const V4 = "--agent-udpv4-endpoint";
const setup = async (line) => setupOf(readFlags(line.split(" ")));

describe("snmpsim's flags", () => {
  it("give endpoints the port 161, and numbers that run through all engines", async () => {
    const { rules } = await setup(
      `${V4}=127.0.0.1 --agent-udpv6-endpoint=::1 --v3-engine-id auto ${V4} :5 --agent-udpv6-endpoint=[::1]:6 --transport-id-offset=3`,
    );
    const endpoints = rules.engines.flatMap((engine) => engine.endpoints);
    expect(
      endpoints.map(({ host, port, transportId }) => `${host} ${port} ${transportId}`),
    ).to.deep.equal([
      "127.0.0.1 161 1.3.6.1.6.1.1.3",
      "::1 161 1.3.6.1.2.1.100.1.2.3",
      "0.0.0.0 5 1.3.6.1.6.1.1.4",
      "::1 6 1.3.6.1.2.1.100.1.2.4",
    ]);
  });

  it("are the same from a file, however that was saved", async () => {
    const lines = [
      "# the lab",
      `--v3-engine-id=auto --data-dir a \\`,
      `  ${V4}=127.0.0.1:5`,
      "--max-var-binds=3",
    ];
    const wanted = await setup(
      `--v3-engine-id=auto --data-dir=a ${V4}=127.0.0.1:5 --max-varbinds=3`,
    );
    const text = `\uFEFF${lines.join("\r\n")}`;
    for (const content of [lines.join("\n"), text, Buffer.from(text, "utf16le")]) {
      expect(await setup(`--args-from-file=${saved("args", content)}`)).to.deep.equal(wanted);
    }
  });

  it("are refused in an order that snmpsim refuses, with the cause", async () => {
    const at = `${V4}=127.0.0.1:5`;
    const refused = {
      [`${at} --v3-auth-key=12345678`]: "--v3-auth-key needs a --v3-user before it",
      [`${at} --v3-user=u --v3-auth-proto=SHA`]: "the user u needs a --v3-auth-key of at least 8",
      [`${at} --v3-user=u --v3-priv-key=12345678`]: "the user u needs --v3-auth-key for privacy",
      [`${at} --v3-user=u --v3-auth-key=12345678 --v3-auth-key=x`]: "has --v3-auth-key twice",
      [`${at} --v3-engine-id=auto`]: "--v3-engine-id=auto begins an engine, which needs",
      [`--v3-user=u --v3-engine-id=auto ${at}`]: "the flags before --v3-engine-id make an engine",
      [`--v3-engine-id=0102 ${at}`]: "expected 5 to 32 bytes",
      [`${at} --v2c-arch --v3-user=u`]: "--v2c-arch does not go with --v3-user",
      [`${V4}=[::1]:5`]: "expected an address like 127.0.0.1:1161",
      [`${V4}=127.0.0.1:port`]: "expected an address like 127.0.0.1:1161",
      [`${V4}=127.0.0.1:70000`]: "expected an address like 127.0.0.1:1161",
      [`${at} --max-varbinds=many`]: "--max-varbinds needs a number",
      [`${at} --data-dir`]: "--data-dir needs a value",
      [`${at} --v3`]: "unknown flag --v3",
    };
    for (const [line, message] of Object.entries(refused)) {
      expect(await setup(line).catch((error) => error.message), line).to.include(message);
    }
  });

  it("in any order make a lab or a clear error, which shows no key", async () => {
    const word = fc.constantFrom(
      ...[
        `${V4}=127.0.0.1:0`,
        `${V4}=127.0.0.1:0`,
        "--agent-udpv6-endpoint=[::1]:0",
        `${V4}=1.2.3`,
      ],
      ...[
        "--v3-engine-id=auto",
        "--v3-engine-id=0x0102030405",
        "--v3-context-engine-id=0a0b0c0d0e",
      ],
      ...[
        "--v3-user=a",
        "--v3-user=b",
        "--v3-user=",
        "--v3-auth-proto=sha",
        "--v3-priv-proto=3des",
      ],
      ...[
        "--v3-auth-key=Secret123",
        "--v3-priv-key=Secret",
        "--v3-priv-key=Secret=123",
        "Secret123",
      ],
      ...[
        "--v3-key=Secret123",
        "--quiet=Secret123",
        "--v2c-arch",
        "--v3-only",
        "--data-dir=a",
        "--data-dir=",
      ],
      ...[
        "--max-varbinds=-1",
        "--variation-module-options=",
        "--variation-module-options=a=__proto__:",
      ],
    );
    let labs = 0;
    const property = fc.asyncProperty(fc.array(word, { maxLength: 7 }), async (words) => {
      try {
        const { lab, rules } = await setupOf(readFlags([...words, `${V4}=127.0.0.1:0`]));
        expect(parseSettings(labSchema(), lab, "").devices).to.have.length(rules.engines.length);
        labs++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).to.not.include("Secret");
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 500 * FUZZ_SCALE });
    expect(labs).to.be.above(50);
  });
});
