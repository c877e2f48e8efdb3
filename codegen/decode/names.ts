// The names of the numbers in a packet.

export const TAG = {
  integer: 0x02,
  octets: 0x04,
  null: 0x05,
  oid: 0x06,
  sequence: 0x30,
  ipAddress: 0x40,
  timeTicks: 0x43,
  opaque: 0x44,
  exception: 0x80,
} as const;

const from = (first: number, names: string) =>
  names.split(" ").map((name, step) => [first + step, name] as const);

export const TYPES: ReadonlyMap<number, string> = new Map([
  [TAG.integer, "INTEGER"],
  [TAG.octets, "OCTET STRING"],
  [TAG.null, "NULL"],
  [TAG.oid, "OBJECT IDENTIFIER"],
  [TAG.sequence, "SEQUENCE"],
  ...from(TAG.ipAddress, "IpAddress Counter32 Gauge32 TimeTicks Opaque"),
  [0x46, "Counter64"],
  ...from(TAG.exception, "noSuchObject noSuchInstance endOfMibView"),
]);

export const PDUS: ReadonlyMap<number, string> = new Map(
  from(
    0xa0,
    "GetRequest GetNextRequest Response SetRequest Trap GetBulkRequest InformRequest SNMPv2-Trap Report",
  ),
);

export const VERSIONS: Readonly<Record<number, string>> = { 0: "v1", 1: "v2c", 3: "v3" };

export const ERRORS: readonly string[] =
  `noError tooBig noSuchName badValue readOnly genErr noAccess
  wrongType wrongLength wrongEncoding wrongValue noCreation inconsistentValue resourceUnavailable
  commitFailed undoFailed authorizationError notWritable inconsistentName`.split(/\s+/);

export const GENERIC_TRAPS: readonly string[] = `coldStart warmStart linkDown linkUp
  authenticationFailure egpNeighborLoss enterpriseSpecific`.split(/\s+/);
