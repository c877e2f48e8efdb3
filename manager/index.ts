// The entry point `mibwright/manager`: sends requests to agents, and receives their notifications.
export { SessionError } from "../agent/manager/session-error.js";
export { SnmpError } from "../agent/message/status.js";
export type { NotificationHeader } from "./receiver/arrival.js";
export {
  type Inbox,
  type InboxEvents,
  type NextOptions,
  receive,
  type ReceivedNotification,
  type TypedNotification,
} from "./receiver/inbox.js";
export type { RefusedNotification } from "./receiver/notification-receiver.js";
export type { ReceiveOptions } from "./receiver/options.js";
export { type Client, connect, type ConnectOptions } from "./client/connect.js";
export type { ListOptions, Remote, RequestOptions } from "./client/remote.js";
export { ResponseError } from "./client/response-error.js";
export type { PlainVarbind } from "./varbinds.js";
