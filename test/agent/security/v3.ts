// Users in our words and in net-snmp's, and v3 messages that a well-behaved manager would not send.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { parseOid } from "../../../agent/ber/oid.js";
import { BerReader } from "../../../agent/ber/reader.js";
import { NULL } from "../../../agent/ber/value.js";
import { readVersion } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { counterOf } from "../../../agent/message/reports.js";
import { STATUSES } from "../../../agent/message/status.js";
import * as v3 from "../../../agent/message/v3-message.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { afterTest, newAgent } from "../../support/agents.js";

export const AUTH = {
  md5: "MD5",
  sha1: "SHA",
  sha224: "SHA-224",
  sha256: "SHA-256",
  sha384: "SHA-384",
  sha512: "SHA-512",
};
export const PRIV = {
  des: "DES",
  aes128: "AES",
  aes192: "AES-192",
  aes256: "AES-256",
  aes192c: "AES-192-C",
  aes256c: "AES-256-C",
};

export const SYS_NAME = "1.3.6.1.2.1.1.5.0";
export const ENGINE_ID = "80007ed904713031";

export const userOf = (name, auth?, priv?, more = {}) => ({
  name,
  ...(auth && { auth: { protocol: auth, password: "authpassword" } }),
  ...(priv && { priv: { protocol: priv, password: "privpassword" } }),
  ...more,
});

export const ops = userOf("ops", "sha256", "aes128");

/** A user as the flags of net-snmp's tools. */
export const flagsOf = ({ name, auth, priv }) => [
  ...["-v3", "-u", name, "-l", priv ? "authPriv" : auth ? "authNoPriv" : "noAuthNoPriv"],
  ...(auth ? ["-a", AUTH[auth.protocol], "-A", auth.password] : []),
  ...(priv ? ["-x", PRIV[priv.protocol], "-X", priv.password] : []),
];

/** A user as a line for net-snmp's daemons. */
export const createUserLine = ({ name, auth, priv }, engineId?) =>
  [
    ...["createUser", ...(engineId ? ["-e", `0x${engineId}`] : []), name],
    ...(auth ? [AUTH[auth.protocol], auth.password] : []),
    ...(priv ? [PRIV[priv.protocol], priv.password] : []),
  ].join(" ");

let lastId = 0;

export function v3Request(authority, user, options = {}) {
  const { id = ++lastId, type = PduType.Get, oids = [SYS_NAME], context = "" } = options;
  const { contextEngineId = authority.engineId, maxRepetitions: errorIndex = 0 } = options;
  const seal = { ...new UserKeys(user, authority.engineId, false), ...options.seal };
  const varbinds = oids.map((oid) => ({ oid: parseOid(oid), value: options.value ?? NULL }));
  const pdu = { type, requestId: 77, errorStatus: 0, errorIndex, varbinds };
  const scope = { contextEngineId, contextName: Buffer.from(context) };
  return Buffer.from(v3.encodeV3Message(id, authority, seal, scope, pdu));
}

export function parseV3(bytes, user?) {
  const reader = new BerReader(bytes);
  readVersion(reader);
  const header = v3.readHeader(reader);
  const parameters = v3.readUsmParameters(reader);
  const keys = user && new UserKeys(user, parameters.engineId, false);
  const { pdu, contextName } =
    header.level === v3.Level.AuthPriv
      ? v3.decryptScopedPdu(reader, parameters, keys.priv)
      : v3.readScopedPdu(reader);
  return {
    ...header,
    ...parameters,
    bytes,
    pdu,
    context: String(contextName),
    isSigned: keys?.auth?.verify(bytes, parameters.digestStart, parameters.digestLength) ?? false,
    verdict: pdu.type === PduType.Report ? counterOf(pdu) : STATUSES[pdu.errorStatus],
  };
}

/** Changes a finished message, and signs it again. */
export function altered(message, user, change) {
  const reader = new BerReader(message);
  readVersion(reader);
  v3.readHeader(reader);
  // The header ends with msgMaxSize's three bytes, the flags and the security model.
  const places = { maxSize: reader.offset - 9, flags: reader.offset - 4, model: reader.offset - 1 };
  const { engineId, digestStart } = v3.readUsmParameters(reader);
  change(places);
  new UserKeys(user, engineId, false).auth?.sign(message, digestStart);
  return message;
}

const NOBODY = { engineId: Buffer.alloc(0), boots: 0, time: 0 };
export const discoveryProbe = (id?) => v3Request(NOBODY, { name: "" }, { id, oids: [] });

export class RawV3Manager {
  #socket = createSocket("udp4");

  constructor(port) {
    this.port = port;
    afterTest(() => this.#socket.close());
  }

  async exchange(message, user?) {
    this.#socket.send(message, this.port, "127.0.0.1");
    const [bytes] = await once(this.#socket, "message");
    return parseV3(bytes, user);
  }

  async discover() {
    const { engineId, boots, time } = (this.discovery = await this.exchange(discoveryProbe()));
    return (this.authority = { engineId, boots, time });
  }

  ask(user, options = {}) {
    return this.exchange(
      v3Request({ ...this.authority, ...options.authority }, user, options),
      user,
    );
  }

  /** Whether the answer to a later probe is the first thing to come back. */
  async isIgnored(message) {
    this.#socket.send(message, this.port, "127.0.0.1");
    return (await this.exchange(discoveryProbe(424242))).id === 424242;
  }
}

/** A started agent with `ops`, and a manager that has discovered it. */
export async function v3Agent(options = {}, prepare = (agent) => agent) {
  const { agent, problems } = newAgent({ users: [ops], system: { name: "q1" }, ...options });
  const refusals = [];
  agent.on("refused", (refusal) => refusals.push(refusal));
  prepare(agent);
  await agent.start();
  const manager = new RawV3Manager(agent.port);
  await manager.discover();
  return { agent, manager, refusals, problems, address: `127.0.0.1:${agent.port}` };
}
