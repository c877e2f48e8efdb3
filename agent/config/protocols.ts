// The USM's protocols (RFC 3414, 3826 and 7860), by the names that the configuration uses.

/** Each name is also that of Node's hash. Sizes are in bytes. */
export const AUTH_PROTOCOLS = {
  md5: { keySize: 16, blockSize: 64, digestSize: 12, oid: "1.3.6.1.6.3.10.1.1.2" },
  sha1: { keySize: 20, blockSize: 64, digestSize: 12, oid: "1.3.6.1.6.3.10.1.1.3" },
  sha224: { keySize: 28, blockSize: 64, digestSize: 16, oid: "1.3.6.1.6.3.10.1.1.4" },
  sha256: { keySize: 32, blockSize: 64, digestSize: 24, oid: "1.3.6.1.6.3.10.1.1.5" },
  sha384: { keySize: 48, blockSize: 128, digestSize: 32, oid: "1.3.6.1.6.3.10.1.1.6" },
  sha512: { keySize: 64, blockSize: 128, digestSize: 48, oid: "1.3.6.1.6.3.10.1.1.7" },
} as const;

/** `extension` says how a key is lengthened where the hash is too short for the cipher. */
export const PRIV_PROTOCOLS = {
  des: { keySize: 16, extension: "blumenthal", oid: "1.3.6.1.6.3.10.1.2.2" },
  des3: { keySize: 32, extension: "reeder", oid: "1.3.6.1.6.3.10.1.2.3" },
  aes128: { keySize: 16, extension: "blumenthal", oid: "1.3.6.1.6.3.10.1.2.4" },
  aes192: { keySize: 24, extension: "blumenthal", oid: "1.3.6.1.4.1.14832.1.3" },
  aes256: { keySize: 32, extension: "blumenthal", oid: "1.3.6.1.4.1.14832.1.4" },
  aes192c: { keySize: 24, extension: "reeder", oid: "1.3.6.1.4.1.9.12.6.1.1" },
  aes256c: { keySize: 32, extension: "reeder", oid: "1.3.6.1.4.1.9.12.6.1.2" },
} as const;

export type AuthProtocol = keyof typeof AUTH_PROTOCOLS;
export type PrivProtocol = keyof typeof PRIV_PROTOCOLS;

/** A password, or a key in hex that is already localized. */
export interface Secret<Protocol> {
  readonly protocol: Protocol;
  readonly password?: string | undefined;
  readonly key?: string | undefined;
}

export interface Credentials {
  readonly name: string;
  readonly auth?: Secret<AuthProtocol> | undefined;
  readonly priv?: Secret<PrivProtocol> | undefined;
}
