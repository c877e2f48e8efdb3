// An inbox on a free port, and notifications as bytes.
import { createSocket } from "node:dgram";
import { parseOid } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { encodeCommunityMessage } from "../../../agent/message/community-message.js";
import { PduType } from "../../../agent/message/pdu.js";
import { encodeV3Message } from "../../../agent/message/v3-message.js";
import { v2Varbinds } from "../../../agent/notify/trap-forms.js";
import { UserKeys } from "../../../agent/security/user-keys.js";
import { receive } from "../../../manager/index.js";
import { ops } from "../../agent/security/v3.js";
import { afterTest } from "../../support/agents.js";

export const LINK_DOWN = "1.3.6.1.6.3.1.1.5.3";
export const LINK_UP = "1.3.6.1.6.3.1.1.5.4";
const MARKER = "1.3.6.1.4.1.32473.0.999";

export const linkVarbinds = (ifIndex = 3, ifOperStatus = 2) =>
  Object.entries({ 1: ifIndex, 7: 1, 8: ifOperStatus }).map(([column, data]) => ({
    oid: parseOid(`1.3.6.1.2.1.2.2.1.${column}.${ifIndex}`),
    value: { tag: Tag.Integer, data },
  }));

let lastId = 0;

export function pduOf({ oid = LINK_DOWN, varbinds = linkVarbinds(), type = PduType.Trap } = {}) {
  const all = v2Varbinds({ oid: parseOid(oid), varbinds, context: "" }, 42);
  return { type, requestId: ++lastId, errorStatus: 0, errorIndex: 0, varbinds: all };
}

export const v2c = (pdu = pduOf(), community = "public") =>
  Buffer.from(encodeCommunityMessage(1, Buffer.from(community), pdu));

export function v3({ engine = "80007ed90401", boots = 5, time = 1000, user = ops, ...more } = {}) {
  const { pdu = pduOf(), context = "" } = more;
  const engineId = Buffer.from(engine, "hex");
  const scope = { contextEngineId: engineId, contextName: Buffer.from(context) };
  const keys = new UserKeys(user, engineId, true);
  return Buffer.from(encodeV3Message(++lastId, { engineId, boots, time }, keys, scope, pdu));
}

/** `outcomes` sends messages, and resolves to `accepted` or a reason for each event they caused. */
export async function listening(options = {}) {
  const defaults = { listen: "udp:127.0.0.1:0", communities: [{ name: "public" }], users: [ops] };
  const inbox = await receive({ ...defaults, ...options });
  const socket = createSocket("udp4");
  afterTest(() => Promise.all([inbox.close(), socket.close()]));
  const [events, received, problems, replies] = [[], [], [], []];
  let onMarker;
  inbox.on("problem", (problem) => problems.push(problem));
  inbox.on("refused", ({ reason }) => events.push(reason));
  inbox.on("notification", (notification) => {
    if (notification.oid === MARKER) return onMarker();
    events.push("accepted");
    received.push(notification);
  });
  socket.on("message", (reply) => replies.push(reply));
  const send = (message) => socket.send(message, inbox.port, "127.0.0.1");
  const outcomes = async (...messages) => {
    for (const message of [...messages, v2c(pduOf({ oid: MARKER }))]) send(message);
    await new Promise((resolve) => (onMarker = resolve));
    return events.splice(0);
  };
  const address = `127.0.0.1:${inbox.port}`;
  return { inbox, address, send, outcomes, received, problems, replies };
}
