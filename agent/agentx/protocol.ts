// The numbers and the header of AgentX (RFC 2741 section 6).
import { STATUSES } from "../message/status.js";

export const VERSION = 1;
export const HEADER_SIZE = 20;

/** Section 5.1: an OID's prefix field stands for these arcs and one more. */
export const INTERNET = [1, 3, 6, 1];

/** Section 6.1. */
export const Type = {
  Open: 1,
  Close: 2,
  Register: 3,
  Unregister: 4,
  Get: 5,
  GetNext: 6,
  GetBulk: 7,
  TestSet: 8,
  CommitSet: 9,
  UndoSet: 10,
  CleanupSet: 11,
  Notify: 12,
  Ping: 13,
  IndexAllocate: 14,
  IndexDeallocate: 15,
  AddAgentCaps: 16,
  RemoveAgentCaps: 17,
  Response: 18,
} as const;

export const Flag = {
  InstanceRegistration: 0x01,
  NewIndex: 0x02,
  AnyIndex: 0x04,
  NonDefaultContext: 0x08,
  NetworkByteOrder: 0x10,
} as const;

/** Section 6.2.2, in the order of their numbers, which start at 1. */
export const CLOSE_REASONS = [
  "other",
  "parseError",
  "protocolError",
  "timeouts",
  "shutdown",
  "byManager",
] as const;

export type CloseReason = (typeof CLOSE_REASONS)[number];

/** Section 6.2.16: they follow SNMP's own statuses, from 256 on. */
const FIRST_ERROR = 256;
const ERRORS = [
  "openFailed",
  "notOpen",
  "indexWrongType",
  "indexAlreadyAllocated",
  "indexNoneAvailable",
  "indexNotAllocated",
  "unsupportedContext",
  "duplicateRegistration",
  "unknownRegistration",
  "unknownAgentCaps",
  "parseError",
  "requestDenied",
  "processingError",
] as const;

export type ErrorName = (typeof STATUSES)[number] | (typeof ERRORS)[number];

export function errorNumber(name: ErrorName): number {
  const at = (ERRORS as readonly string[]).indexOf(name);
  return at < 0 ? (STATUSES as readonly string[]).indexOf(name) : FIRST_ERROR + at;
}

export function errorName(number: number): string {
  return STATUSES[number] ?? ERRORS[number - FIRST_ERROR] ?? `error ${number}`;
}

export interface Header {
  readonly type: number;
  readonly isBigEndian: boolean;
  readonly sessionId: number;
  readonly transactionId: number;
  readonly packetId: number;
}
