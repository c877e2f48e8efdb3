/** RFC 3411, SnmpEngineID. */
export function isEngineId(bytes: Uint8Array): boolean {
  const isAll = (value: number): boolean => bytes.every((byte) => byte === value);
  return bytes.length >= 5 && bytes.length <= 32 && !isAll(0) && !isAll(0xff);
}
/** At this length a loop is quicker than `equals`, which is a call into Node. */
export function isSameEngine(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
