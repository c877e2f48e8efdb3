// An agent that managers administer, net-snmp's tools for it, and a quicker manager of our own.
import { hash, randomBytes } from "node:crypto";
import { expect } from "chai";
import { formatOid, parseOid } from "../../../agent/ber/oid.js";
import { parseAddress } from "../../../agent/base/address.js";
import { Session } from "../../../agent/manager/session.js";
import { PduType } from "../../../agent/message/pdu.js";
import { STATUSES } from "../../../agent/message/status.js";
import { authKey, privKey } from "../../../agent/security/keys.js";
import * as mibs from "../../../mib-bindings/index.js";
import { hex, integer, named, objectId, oidOf, status, text } from "../../agent/sample.js";
import { ENGINE_ID, flagsOf, SYS_NAME, userOf } from "../../agent/security/v3.js";
import { newAgent, RawManager } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { tool } from "../../support/processes.js";

export const root = userOf("root", "sha256", "aes128", { read: "admin", write: "admin" });

export const withPasswords = (user, password) => ({
  ...user,
  ...(user.auth && { auth: { ...user.auth, password } }),
  ...(user.priv && { priv: { ...user.priv, password } }),
});

const MODULES = [
  mibs.snmpUserBasedSmMib,
  mibs.snmpUsmDhObjectsMib,
  mibs.snmpViewBasedAcmMib,
  mibs.snmpTargetMib,
  mibs.snmpNotificationMib,
  mibs.snmpCommunityMib,
];
export const ACCESS_MIB = {
  scalars: Object.assign({}, ...MODULES.map(({ scalars }) => scalars)),
  tables: Object.assign({}, ...MODULES.map(({ tables }) => tables)),
};

export const at = (name, index?) => oidOf(name, index, ACCESS_MIB);
export const implied = (name) => Buffer.from(name).join(".");
export const userIndex = (name, engineId = ENGINE_ID) =>
  `${engineId.length / 2}.${Buffer.from(engineId, "hex").join(".")}.${named(name)}`;

/** The varbinds of one row. Text and numbers need no type. */
export const row = (index, columns) =>
  Object.entries(columns).map(([column, value]) => [
    at(column, index),
    typeof value === "string" ? text(value) : typeof value === "number" ? integer(value) : value,
  ]);

export const GO = status("createAndGo");

export const clone = (name, from = "root", more = {}) =>
  row(userIndex(name), {
    usmUserStatus: GO,
    usmUserCloneFrom: objectId(at("usmUserSecurityName", userIndex(from))),
    ...more,
  });

export const join = (model, name, group) =>
  row(`${model}.${named(name)}`, { vacmSecurityToGroupStatus: GO, vacmGroupName: group });

export function access(group, options = {}) {
  const { context = "", model = 0, level = 1, isPrefix = false } = options;
  const { read = "all", write = "", notify = "all" } = options;
  return row(`${named(group)}.${context ? named(context) : 0}.${model}.${level}`, {
    vacmAccessStatus: GO,
    vacmAccessContextMatch: isPrefix ? 2 : 1,
    vacmAccessReadViewName: read,
    vacmAccessWriteViewName: write,
    vacmAccessNotifyViewName: notify,
  });
}

export const family = (view, subtree, more = {}) =>
  row(`${named(view)}.${subtree.split(".").length}.${subtree}`, {
    vacmViewTreeFamilyStatus: GO,
    ...more,
  });

export const community = (name, securityName, more = {}) =>
  row(implied(securityName), {
    snmpCommunityStatus: GO,
    snmpCommunityName: name,
    snmpCommunitySecurityName: securityName,
    ...more,
  });

export const address = (name, octets, tags, more = {}) =>
  row(implied(name), {
    snmpTargetAddrRowStatus: GO,
    snmpTargetAddrTDomain: objectId("1.3.6.1.6.1.1"),
    snmpTargetAddrTAddress: hex(octets),
    snmpTargetAddrTagList: tags,
    snmpTargetAddrParams: name,
    ...more,
  });

/** `model` is the security model, and `type` 1 for traps or 2 for informs. */
export const target = (name, port, { model, securityName, level = 1, type = 1 }) => [
  ...address(name, `7f000001${port.toString(16).padStart(4, "0")}`, `other ${name}`),
  ...row(implied(name), {
    snmpTargetParamsRowStatus: GO,
    snmpTargetParamsMPModel: model === 3 ? 3 : model - 1,
    snmpTargetParamsSecurityModel: model,
    snmpTargetParamsSecurityName: securityName,
    snmpTargetParamsSecurityLevel: level,
    snmpNotifyRowStatus: GO,
    snmpNotifyTag: name,
    snmpNotifyType: type,
  }),
];

/** The varbinds that take a user of SHA-256 and AES-128 from its passwords to another. */
export function keyChange(user, password, own = "", engineId = ENGINE_ID) {
  const id = Buffer.from(engineId, "hex");
  const keysOf = ({ auth, priv }) => [authKey(auth, id), privKey(priv, auth.protocol, id)];
  const next = keysOf(withPasswords(user, password));
  const [auth, priv] = keysOf(user).map((old, which) => {
    const random = randomBytes(old.length);
    const digest = hash("sha256", Buffer.concat([old, random]), "buffer");
    return text(Buffer.concat([random, next[which].map((byte, place) => byte ^ digest[place])]));
  });
  return row(userIndex(user.name, engineId), {
    [`usmUser${own}AuthKeyChange`]: auth,
    [`usmUser${own}PrivKeyChange`]: priv,
  });
}

/** Managers of the agent at a port. */
export function managersOf(port) {
  const host = `127.0.0.1:${port}`;
  async function ask(user, type, pairs, context = "") {
    const options = { address: parseAddress(host), timeout: 20_000, retries: 0 };
    const session = new Session({ ...options, version: "3", user, context });
    const varbinds = pairs.map(([oid, value]) => ({ oid: parseOid(oid), value }));
    try {
      const { errorStatus, errorIndex, varbinds: found } = await session.request(type, varbinds);
      const verdict = STATUSES[errorStatus] + (errorIndex > 0 ? `@${errorIndex}` : "");
      return { verdict, found };
    } catch (error) {
      return { verdict: /\((\w+)\)$/.exec(error.message)?.[1] ?? error.message };
    }
  }
  const set = async (pairs, user = root) => (await ask(user, PduType.Set, pairs)).verdict;
  const NULL = { tag: 5, data: null };
  return {
    host,
    set,
    must: async (...pairs) => expect(await set(pairs.flat())).to.equal("noError"),
    /** The value, or else the exception or the refusal. */
    async get(user, oid = SYS_NAME, context = "") {
      const { verdict, found } = await ask(user, PduType.Get, [[oid, NULL]], context);
      if (verdict !== "noError") return verdict;
      const { tag, data } = found[0].value;
      if (tag >= 0x80) return tag === 0x80 ? "noSuchObject" : "noSuchInstance";
      return tag === 6 ? formatOid(data) : tag === 4 ? Buffer.from(data).toString("latin1") : data;
    },
    /** What one of net-snmp's tools prints. Arguments that start with `-` go before the host. */
    async run(name, user, ...args) {
      const [flags, rest] = [true, false].map((is) => args.filter((a) => a.startsWith("-") === is));
      const { stdout, stderr } = await tool(name, [
        ...flagsOf(user),
        "-t10",
        "-r0",
        ...flags,
        host,
        ...rest,
      ]);
      return (stdout + stderr).replace(/^Created directory.*\n/gm, "").trim();
    },
  };
}

export async function site(options = {}, prepare = (agent) => agent) {
  const all = {
    remoteAdmin: true,
    state: scratchFolder(),
    engineId: ENGINE_ID,
    system: { name: "q1" },
    users: [root],
    ...options,
  };
  const { agent, problems } = newAgent(all);
  const prepared = prepare(agent);
  await agent.start();
  return {
    agent,
    problems,
    prepared,
    options: all,
    v2c: new RawManager(agent.port),
    ...managersOf(agent.port),
    async restart(changed = {}) {
      await agent.close();
      return site({ ...all, ...changed }, prepare);
    },
  };
}
