// A v1 and v2c agent that can be given the faults of real ones.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { compareOids, formatOid, parseOid } from "../../../agent/ber/oid.js";
import { BerReader } from "../../../agent/ber/reader.js";
import { encodeCommunityMessage, readVersion } from "../../../agent/message/community-message.js";
import { PduType, readPdu } from "../../../agent/message/pdu.js";
import { STATUSES } from "../../../agent/message/status.js";
import { afterTest } from "../../support/agents.js";

/** Each variable's value is its last arc. */
export const linesOf = (oids) => oids.map((oid) => `${oid}|2|${parseOid(oid).at(-1)}`);

/** What follows an OID in a list: its neighbour if it is listed, or else the first that is greater. */
export function following(oids) {
  const places = new Map(oids.map((oid, at) => [oid, at]));
  return (oid) =>
    places.has(oid)
      ? oids[places.get(oid) + 1]
      : oids.find((each) => compareOids(parseOid(each), parseOid(oid)) > 0);
}

/** `fault` sees the OIDs of each answer, and may give "silence" or an error status in its place. */
export async function oddDevice(next, { fault = () => undefined, valueAt = () => undefined } = {}) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  afterTest(() => socket.close());
  await once(socket, "listening");
  const device = { port: socket.address().port, requests: 0 };
  socket.on("message", (bytes, sender) => {
    const reader = new BerReader(bytes);
    const [version, community, request] = [readVersion(reader), reader.octets(), readPdu(reader)];
    const wanted = request.type === PduType.GetBulk ? request.errorIndex : 1;
    let oid = formatOid(request.varbinds[0].oid);
    const [oids, varbinds] = [[], []];
    while (varbinds.length < wanted) {
      const found = next(oid);
      const arcs = parseOid((oid = found ?? oid));
      const value = found
        ? (valueAt(oid) ?? { tag: 2, data: arcs.at(-1) })
        : { tag: 0x82, data: null };
      varbinds.push({ oid: arcs, value });
      if (!found) break;
      oids.push(oid);
    }
    const status = fault(oids, ++device.requests, request.type) ?? "noError";
    if (status === "silence") return;
    const errorStatus = STATUSES.indexOf(status);
    const response = {
      type: PduType.Response,
      requestId: request.requestId,
      errorStatus,
      errorIndex: Number(errorStatus > 1),
      varbinds: errorStatus ? request.varbinds : varbinds,
    };
    socket.send(encodeCommunityMessage(version, community, response), sender.port, "127.0.0.1");
  });
  return device;
}
