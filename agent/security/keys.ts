// Password-to-key conversion and key localization (RFC 3414 section 2.6).
import { createHash, hash } from "node:crypto";
import {
  type AuthProtocol,
  PRIV_PROTOCOLS,
  type PrivProtocol,
  type Secret,
} from "../config/protocols.js";

const EXPANDED_BYTES = 1024 * 1024;
const CHUNK_BYTES = 16 * 1024;
const MAX_REMEMBERED_PASSWORDS = 1024;

/** A cache: deriving a key takes milliseconds, and many simulated engines share a few passwords. */
const masterKeys = new Map<string, Buffer>();

/** RFC 3414 appendix A.2: the hash of the password, repeated to fill a megabyte. */
export function passwordToKey(protocol: AuthProtocol, password: Buffer): Buffer {
  const chunk = Buffer.alloc(password.length * Math.ceil(CHUNK_BYTES / password.length), password);
  const digest = createHash(protocol);
  for (let left = EXPANDED_BYTES; left > 0; left -= chunk.length) {
    digest.update(chunk.subarray(0, left));
  }
  return digest.digest();
}

function masterKey(protocol: AuthProtocol, password: string): Buffer {
  const id = `${protocol} ${password}`;
  let key = masterKeys.get(id);
  if (!key) {
    if (masterKeys.size >= MAX_REMEMBERED_PASSWORDS) masterKeys.clear();
    masterKeys.set(id, (key = passwordToKey(protocol, Buffer.from(password))));
  }
  return key;
}

function localize(protocol: AuthProtocol, master: Buffer, engineId: Uint8Array): Buffer {
  return hash(protocol, Buffer.concat([master, engineId, master]), "buffer");
}

export function authKey(secret: Secret<AuthProtocol>, engineId: Uint8Array): Buffer {
  const { protocol, password, key } = secret;
  if (key !== undefined) return Buffer.from(key, "hex");
  return localize(protocol, masterKey(protocol, password!), engineId);
}

/** Made with the user's authentication hash, then lengthened or cut to suit the cipher. */
export function privKey(
  secret: Secret<PrivProtocol>,
  protocol: AuthProtocol,
  engineId: Uint8Array,
): Buffer {
  const { keySize, extension } = PRIV_PROTOCOLS[secret.protocol];
  let key = authKey({ ...secret, protocol }, engineId);
  if (key.length < keySize) {
    // One round is enough: no cipher's key is more than twice as long as a hash.
    const more =
      extension === "reeder"
        ? localize(protocol, passwordToKey(protocol, key), engineId)
        : hash(protocol, key, "buffer");
    key = Buffer.concat([key, more]);
  }
  return key.subarray(0, keySize);
}
