// The requests that the benchmarks send, each kind with the check of its replies.
import assert from "node:assert/strict";
import { parseOid } from "../../../agent/ber/oid.js";
import { BerReader } from "../../../agent/ber/reader.js";
import { Tag } from "../../../agent/ber/tag.js";
import { isException, NULL } from "../../../agent/ber/value.js";
import {
  encodeCommunityMessage,
  readVersion,
  Version,
} from "../../../agent/message/community-message.js";
import { PduType, readPdu } from "../../../agent/message/pdu.js";
import {
  decryptScopedPdu,
  encodeV3Message,
  NO_BYTES,
  readHeader,
  readUsmParameters,
} from "../../../agent/message/v3-message.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { randomSource } from "../../support/fuzz.js";

const SYS_UPTIME = parseOid("1.3.6.1.2.1.1.3.0");
const IF_DESCR = "1.3.6.1.2.1.2.2.1.2";
const PUBLIC = Buffer.from("public");
const REPETITIONS = 25;
/** Every request of a kind differs from the rest, so that no cache of replies could help. */
const FIRST_ID = 0x10000000;

const USER = {
  name: "bench",
  auth: { protocol: "sha256", password: "authpassword" },
  priv: { protocol: "aes128", password: "privpassword" },
};

function pduOf(type, place, oid, errorIndex = 0) {
  return {
    type,
    requestId: FIRST_ID + place,
    errorStatus: 0,
    errorIndex,
    varbinds: [{ oid, value: NULL }],
  };
}

function openV2c(reply) {
  const reader = new BerReader(reply);
  readVersion(reader);
  reader.octets();
  return readPdu(reader);
}

function openV3(reply) {
  const reader = new BerReader(reply);
  readVersion(reader);
  readHeader(reader);
  return { reader, parameters: readUsmParameters(reader) };
}

function varbindsOf({ type, requestId, errorStatus, varbinds }, place) {
  assert.deepEqual([type, requestId, errorStatus], [PduType.Response, FIRST_ID + place, 0]);
  return varbinds;
}

function checkUptime(pdu, place) {
  const [{ oid, value }] = varbindsOf(pdu, place);
  assert.deepEqual([oid, value.tag], [SYS_UPTIME, Tag.TimeTicks]);
}

const times = (count, make) => Array.from({ length: count }, (_, place) => make(place));
const v2c = (pdu) => encodeCommunityMessage(Version.V2c, PUBLIC, pdu);

export function getUptime() {
  const requests = times(4096, (place) => v2c(pduOf(PduType.Get, place, SYS_UPTIME)));
  return { requests, check: (reply, place) => checkUptime(openV2c(reply), place) };
}

export function echoed({ requests }) {
  return { requests, check: (reply, place) => assert.ok(reply.equals(requests[place])) };
}

/** Requests at random rows of a column whose row n reads "portn". */
function fromRandomRows(rowCount, column, type, count) {
  const random = randomSource(rowCount);
  const starts = times(65536, () => random(rowCount - REPETITIONS) + 1);
  const repetitions = type === PduType.GetBulk ? count : 0;
  return {
    requests: starts.map((row, place) =>
      v2c(pduOf(type, place, [...parseOid(column), row], repetitions)),
    ),
    check(reply) {
      // A proxy may answer out of order.
      const pdu = openV2c(reply);
      const place = pdu.requestId - FIRST_ID;
      const got = varbindsOf(pdu, place).map(({ oid, value }) => `${oid.at(-1)} ${value.data}`);
      const rows = times(count, (at) => starts[place] + (repetitions ? 1 : 0) + at);
      assert.equal(got.join(), rows.map((row) => `${row} port${row}`).join());
    },
  };
}

export const getFromRandomRows = (rowCount, column) =>
  fromRandomRows(rowCount, column, PduType.Get, 1);

export const bulkFromRandomRows = (rowCount, column = IF_DESCR) =>
  fromRandomRows(rowCount, column, PduType.GetBulk, REPETITIONS);

/** GETBULK from each of some OIDs. All of the reply must lie beneath `root`. */
export function bulkWithin(root, starts, repetitions) {
  const varbinds = starts.map((start) => ({ oid: parseOid(start), value: NULL }));
  return {
    requests: times(4096, (place) =>
      v2c({ ...pduOf(PduType.GetBulk, place, [], repetitions), varbinds }),
    ),
    check(reply, place) {
      const values = varbindsOf(openV2c(reply), place).filter(
        ({ oid, value }) => oid.join(".").startsWith(`${root}.`) && !isException(value),
      );
      assert.equal(values.length, starts.length * repetitions);
    },
  };
}

/** `ask` sends one datagram to the peer, to discover its engine. */
export async function getUptimeV3(ask) {
  const probe = { ...pduOf(PduType.Get, 0, SYS_UPTIME), varbinds: [] };
  const scopeOf = (contextEngineId) => ({ contextEngineId, contextName: NO_BYTES });
  const nobody = { engineId: NO_BYTES, boots: 0, time: 0 };
  const authority = openV3(
    await ask(encodeV3Message(1, nobody, { userName: NO_BYTES }, scopeOf(NO_BYTES), probe)),
  ).parameters;
  const keys = new UserKeys(USER, authority.engineId, false);
  const scope = scopeOf(authority.engineId);
  return {
    requests: times(4096, (place) =>
      encodeV3Message(
        FIRST_ID + place,
        authority,
        keys,
        scope,
        pduOf(PduType.Get, place, SYS_UPTIME),
      ),
    ),
    check(reply, place) {
      const { reader, parameters } = openV3(reply);
      assert.ok(keys.auth.verify(reply, parameters.digestStart, parameters.digestLength));
      checkUptime(decryptScopedPdu(reader, parameters, keys.priv).pdu, place);
    },
  };
}
