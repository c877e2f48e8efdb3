/** RFC 3411, SnmpEngineID. */
export function isEngineId(bytes: Uint8Array): boolean {
  const isAll = (value: number): boolean => bytes.every((byte) => byte === value);
  return bytes.length >= 5 && bytes.length <= 32 && !isAll(0) && !isAll(0xff);
}
