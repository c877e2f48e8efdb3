// DateAndTime (RFC 2579 section 2).

/** The octets that a Date came from, so that a manager reads back the zone that it wrote. */
const origins = new WeakMap<Date, { time: number; octets: Uint8Array }>();

const PLUS = 0x2b;
const MINUS = 0x2d;

export function dateToOctets(date: Date, withZone: boolean): Uint8Array {
  const origin = origins.get(date);
  if (origin && Object.is(origin.time, date.getTime())) return origin.octets;
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 0xffff)) throw new RangeError("it is not a date that SNMP can carry");
  const day = [year >> 8, year & 0xff, date.getUTCMonth() + 1, date.getUTCDate()];
  const tenths = Math.floor(date.getUTCMilliseconds() / 100);
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), tenths];
  return Uint8Array.of(...day, ...time, ...(withZone ? [PLUS, 0, 0] : []));
}

/** A time without a zone is read as UTC. All zeros, which means unknown, gives an invalid Date. */
export function dateFromOctets(octets: Uint8Array): Date {
  const isUnknown = octets.subarray(0, 8).every((octet) => octet === 0);
  const date = isUnknown ? new Date(NaN) : readDate(octets);
  origins.set(date, { time: date.getTime(), octets: new Uint8Array(octets) });
  return date;
}

function readDate(octets: Uint8Array): Date {
  const [high = 0, low = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, tenths = 0] =
    octets;
  const [sign = PLUS, zoneHours = 0, zoneMinutes = 0] = octets.subarray(8);
  const date = new Date(0);
  date.setUTCFullYear(high * 256 + low, month - 1, day);
  const isDay = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  const isTime = hour < 24 && minute < 60 && second <= 60 && tenths < 10;
  const isZone = (sign === PLUS || sign === MINUS) && zoneHours <= 14 && zoneMinutes < 60;
  if (!isDay || !isTime || !isZone || (octets.length !== 8 && octets.length !== 11)) {
    throw new RangeError("it is not a date and time");
  }
  const offset = (sign === PLUS ? 1 : -1) * (zoneHours * 60 + zoneMinutes);
  date.setUTCHours(hour, minute - offset, second, tenths * 100);
  return date;
}
