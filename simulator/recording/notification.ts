// The settings of the variation `notification`. No message here may repeat a value: some are secrets.
import { type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { targetSchema, userSchema } from "../../agent/config/access.js";
import {
  excerpt,
  hexOctets,
  oidFromText,
  valueFromOctets,
  valueFromText,
} from "../../agent/handlers/values/base-values.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { SNMP_TRAP_ENTERPRISE } from "../../agent/notify/trap-forms.js";
import { parseSettings } from "../../support/settings.js";
import type { RecordedNotification } from "../base/variation.js";
import { splitList, type VariationSettings } from "./variation-settings.js";

const COLD_START = "1.3.6.1.6.3.1.1.5.1";
const STANDARD_TRAP = /^\.?1\.3\.6\.1\.6\.3\.1\.1\.5\.[1-6]$/;

const TAGS = new Map<string, number>(
  Object.entries({
    s: Tag.OctetString,
    h: Tag.OctetString,
    b: Tag.OctetString,
    i: Tag.Integer,
    o: Tag.Oid,
    a: Tag.IpAddress,
    u: Tag.Gauge32,
    g: Tag.Gauge32,
    t: Tag.TimeTicks,
    I: Tag.Counter64,
  }),
);

/** The notification that a line sends, and where to. */
export function parseNotification(settings: VariationSettings): RecordedNotification {
  const typed = (key: string, tag: number): unknown => {
    const text = settings.text(key);
    return text === undefined ? undefined : valueFromText(tag, text, "latin1").data;
  };
  const target = targetOf(settings);
  const trapOid = settings.text("trapoid") ?? COLD_START;
  const varbinds = varbindsOf(settings.text("varbinds"));
  const enterprise = typed("enterprise", Tag.Oid) as Oid | undefined;
  // RFC 3584 section 3.2: any other trap's enterprise follows from its OID.
  if (enterprise && target.version === "1" && STANDARD_TRAP.test(trapOid)) {
    varbinds.push({ oid: SNMP_TRAP_ENTERPRISE, value: { tag: Tag.Oid, data: enterprise } });
  }
  const agentAddress = typed("agentaddress", Tag.IpAddress) as Uint8Array | undefined;
  const notification = {
    oid: oidFromText(trapOid),
    varbinds,
    context: "",
    uptime: typed("uptime", Tag.TimeTicks) as number | undefined,
    agentAddress: agentAddress?.join("."),
  };
  const user = target.version === "3" ? userOf(settings) : undefined;
  return { notification, target, user, from: settings.text("bindaddr") };
}

/** Lines are read as Latin-1, but the engine takes names and secrets as UTF-8. */
function secret(settings: VariationSettings, key: string): string | undefined {
  const text = settings.text(key);
  return text === undefined ? undefined : Buffer.from(text, "latin1").toString();
}

function targetOf(settings: VariationSettings): RecordedNotification["target"] {
  const host = settings.text("host");
  if (!host) throw new RangeError("the variation notification needs host=");
  const target = parseSettings(
    targetSchema,
    {
      address: `udp:${/^[^[].*:|^:/.test(host) ? `[${host}]` : host}:${settings.text("port") ?? 162}`,
      version: settings.text("version") ?? "2c",
      type: settings.text("ntftype"),
      community: secret(settings, "community") ?? "public",
    },
    "",
  );
  if (target.version === "1" && target.type === "inform") {
    throw new RangeError("version 1 has no informs");
  }
  return target;
}

function userOf(settings: VariationSettings): RecordedNotification["user"] {
  const keyOf = (use: string, defaultProtocol: string): object | undefined => {
    const protocol = settings.text(`${use}proto`) ?? defaultProtocol;
    const password = secret(settings, `${use}key`);
    return password === undefined || /^none$/i.test(protocol) ? undefined : { protocol, password };
  };
  const [name, auth, priv] = [secret(settings, "user"), keyOf("auth", "md5"), keyOf("priv", "des")];
  if (name === undefined) throw new RangeError("version 3 needs user=");
  if (priv && !auth) throw new RangeError("privkey needs authkey");
  return parseSettings(userSchema, { name, auth, priv }, "");
}

/** Reads a repeated `OID:TYPE:VALUE`. */
function varbindsOf(text: string | undefined): Varbind[] {
  const words = text ? splitList(text, ":") : [];
  const varbinds: Varbind[] = [];
  for (let at = 0; at < words.length; at += 3) {
    const [name = "", letter = "", given] = words.slice(at, at + 3);
    const tag = TAGS.get(letter);
    if (tag === undefined || given === undefined) {
      const letters = [...TAGS.keys()].join(", ");
      throw new RangeError(`varbinds needs one of ${letters} and a value after ${excerpt(name)}`);
    }
    const value =
      letter === "h" ? valueFromOctets(tag, hexOctets(given)) : valueFromText(tag, given, "latin1");
    varbinds.push({ oid: oidFromText(name), value });
  }
  return varbinds;
}
