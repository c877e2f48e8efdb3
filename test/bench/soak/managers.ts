// node-net-snmp as the manager of every part.
import assert from "node:assert/strict";
import snmp from "net-snmp";

export const ROOT = "1.3.6.1.4.1.32473.61";
/** In milliseconds. The parts starve each other, and the soak is no test of speed. */
const PATIENCE = 30_000;

export const PUBLIC = {
  handlerTimeout: PATIENCE,
  listen: "udp:127.0.0.1:0",
  communities: [{ name: "public", write: "all" }],
};

export const sessionTo = ({ port }, community = "public", options = {}) =>
  snmp.createSession("127.0.0.1", community, {
    port,
    version: snmp.Version2c,
    timeout: PATIENCE,
    ...options,
  });

/** For a user of SHA-256 and AES-128, as the agent's options give it. */
export const v3SessionTo = ({ port }, { name, auth, priv }) =>
  snmp.createV3Session(
    "127.0.0.1",
    {
      name,
      level: snmp.SecurityLevel.authPriv,
      authProtocol: snmp.AuthProtocols.sha256,
      authKey: auth.password,
      privProtocol: snmp.PrivProtocols.aes,
      privKey: priv.password,
    },
    { port, version: snmp.Version3, timeout: PATIENCE },
  );

export const OPS = {
  name: "ops",
  auth: { protocol: "sha256", password: "authpassword" },
  priv: { protocol: "aes128", password: "privpassword" },
};

/** Resolves to the request's error, if it has one. */
const outcome = (session, method, ...args) =>
  new Promise((resolve) => session[method](...args, resolve));
export const succeeds = async (...request) => assert.ifError(await outcome(...request));
export const fails = async (...request) => assert.ok(await outcome(...request));

/** Resolves to how many variables there are beneath an OID. */
export async function walk(session, oid) {
  let count = 0;
  await succeeds(session, "subtree", oid, 25, (varbinds) => void (count += varbinds.length));
  return count;
}

/** Resolves to nothing for an exception or an error. */
export const valueAt = (session, oid) =>
  new Promise((resolve) =>
    session.get([oid], (error, varbinds) =>
      resolve(error || snmp.isVarbindError(varbinds[0]) ? undefined : varbinds[0].value),
    ),
  );

export const integerAt = (oid, value) => ({ oid, type: snmp.ObjectType.Integer, value });

/** What closes each of them in turn. */
export const closing =
  (...all) =>
  async () => {
    for (const each of all) await each.close();
  };
