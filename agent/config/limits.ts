/** The message size that every SNMP entity must accept (RFC 3417 section 3.2). */
export const LEAST_MESSAGE_SIZE = 484;
export const LARGEST_DATAGRAM = 65507;
/** The longest name of a user, a context or a view (RFC 3414 and RFC 3415). */
export const MAX_NAME_BYTES = 32;
export const MAX_COMMUNITY_BYTES = 255;
/** In milliseconds, for each acknowledgement. */
export const LONGEST_INFORM_TIMEOUT = 600_000;
