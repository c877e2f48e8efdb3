// The entry point `mibwright/manager`: sends requests to agents, and receives their notifications.
export { SessionError } from "../agent/manager/session-error.js";
export { SnmpError } from "../agent/message/status.js";
