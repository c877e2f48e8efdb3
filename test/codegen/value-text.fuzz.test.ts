import { expect } from "chai";
import { loadMibs } from "../../codegen/load/load.js";
import { Translator } from "../../codegen/render/translator.js";
import { parseOid } from "../../agent/ber/oid.js";
import { PduType } from "../../agent/message/pdu.js";
import { InputError } from "../../support/errors.js";
import { parseResponse, requestBytes } from "../support/agents.js";
import { damage, FUZZ_SCALE, randomSource } from "../support/fuzz.js";

const TEXTS = [
  ...["5", "-1", "21.5", "4294967296", "18446744073709551615", "up(1)", "true", "1d 00:02:03.45"],
  ...["2026-10-05 12:30:00+02:00", "10.0.0.1", "2001:db8::1", "02:00:00:aa:bb:cc", "sysName.0"],
  ...['STRING: "a"', "Hex-STRING: 00 FF", "Timeticks: (100) 0:00:01.00", "Opaque: Float: 1.5"],
  ...["BITS: 80 sunday(0)", "monday friday", "Gauge32: 5 seconds", "OID: .1.3.6"],
];

describe("a value with typing errors", function () {
  this.timeout(30_000 * FUZZ_SCALE);

  it("is refused with a message, or can be sent", () => {
    const library = loadMibs(["IP-MIB", "IF-MIB", "DISMAN-SCHEDULE-MIB", "UCD-SNMP-MIB"]);
    const translator = new Translator(library);
    const objects = [...library.nodes({ kinds: ["scalar", "column"] })];
    const random = randomSource(25);
    let accepted = 0;
    for (let run = 0; run < 3000 * FUZZ_SCALE; run++) {
      const { name, oid } = objects[random(objects.length)];
      const text = String(damage(Buffer.from(TEXTS[random(TEXTS.length)]), random));
      const where = `${name} = ${JSON.stringify(text)}`;
      let value;
      try {
        value = translator.parseValue(parseOid(`${oid}.0`), text);
      } catch (error) {
        expect(error, `${where}: ${error.stack}`).to.be.instanceOf(InputError);
        continue;
      }
      const [received] = parseResponse(requestBytes(PduType.Response, [[oid, value]])).values;
      const plain = (data) => String(data instanceof Uint8Array ? [...data] : data);
      expect(plain(received), where).to.equal(plain(value.data));
      accepted++;
    }
    expect(accepted).to.be.above(200);
  });
});
