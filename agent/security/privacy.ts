// CBC-DES (RFC 3414 section 8), its triple form (draft-reeder-snmpv3-usm-3desede), and CFB-AES
// (RFC 3826 section 3).
import { type Cipher, createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import type { PrivProtocol } from "../config/protocols.js";
import { type EngineClock, type Privacy, SALT_BYTES } from "../message/v3-message.js";
import { copyShort, Scratch } from "./scratch.js";

const AES_BLOCK = 16;
const DES_BLOCK = 8;

/** One 64-bit count for the whole process, from a random start, so no two messages share a salt. */
class Salts {
  readonly #salt = randomBytes(SALT_BYTES);
  #high = this.#salt.readUInt32BE(0);
  #low = this.#salt.readUInt32BE(4);
  #taken = 0;

  /** Valid until the next call. It starts with `boots`, if given, until the counter wraps. */
  next(boots?: number): Buffer {
    this.#low = (this.#low + 1) >>> 0;
    if (this.#low === 0) this.#high = (this.#high + 1) >>> 0;
    const hasWrapped = ++this.#taken > 2 ** 32;
    this.#salt.writeUInt32BE(boots === undefined || hasWrapped ? this.#high : boots, 0);
    this.#salt.writeUInt32BE(this.#low, 4);
    return this.#salt;
  }
}

const salts = new Salts();

/** Only the authoritative side has boots of its own to put in a DES salt. */
export function privacyOf(protocol: PrivProtocol, key: Buffer, isAuthoritative: boolean): Privacy {
  return protocol.startsWith("des") ? new Des(key, isAuthoritative) : new Aes(key);
}

class Des implements Privacy {
  /** OpenSSL 3 has no single DES, but triple DES with one key three times over is the same. */
  readonly #key: Buffer;
  readonly #preIv: Buffer;

  constructor(
    key: Buffer,
    private readonly isAuthoritative: boolean,
  ) {
    this.#key = Buffer.alloc(3 * DES_BLOCK, key.subarray(0, -DES_BLOCK));
    this.#preIv = key.subarray(-DES_BLOCK);
  }

  nextSalt({ boots }: EngineClock): Buffer {
    return salts.next(this.isAuthoritative ? boots : undefined);
  }

  encrypt(plain: Buffer, salt: Uint8Array): Buffer {
    const padded = Buffer.concat([plain], Math.ceil(plain.length / DES_BLOCK) * DES_BLOCK);
    const cipher = createCipheriv("des-ede3-cbc", this.#key, this.#iv(salt));
    return cipher.setAutoPadding(false).update(padded);
  }

  decrypt(encrypted: Buffer, salt: Uint8Array): Buffer | undefined {
    if (encrypted.length % DES_BLOCK !== 0) return undefined;
    const decipher = createDecipheriv("des-ede3-cbc", this.#key, this.#iv(salt));
    return decipher.setAutoPadding(false).update(encrypted);
  }

  #iv(salt: Uint8Array): Uint8Array {
    return salt.map((byte, at) => byte ^ this.#preIv[at]!);
  }
}

const scratch = new Scratch();

/** The IV followed by the text, cut to the number of blocks of key stream that the text needs. */
function feedback(text: Buffer, salt: Uint8Array, { boots, time }: EngineClock): Buffer {
  const blocks = scratch.take(Math.max(Math.ceil(text.length / AES_BLOCK), 1) * AES_BLOCK);
  blocks.writeUInt32BE(boots, 0);
  blocks.writeUInt32BE(time, 4);
  copyShort(salt, blocks, 8);
  for (let at = AES_BLOCK; at < blocks.length; at++) blocks[at] = text[at - AES_BLOCK]!;
  return blocks;
}

/**
 * Creating a CFB cipher for each message is slow. So the key stream is computed with two ciphers
 * that are created once.
 */
class Aes implements Privacy {
  readonly #ecb: Cipher;
  readonly #cbc: Cipher;
  /** The last block out of the CBC cipher, which it will mix into the next block in. */
  readonly #chain = new Uint8Array(AES_BLOCK);

  constructor(key: Buffer) {
    const name = `aes-${key.length * 8}`;
    this.#ecb = createCipheriv(`${name}-ecb`, key, null).setAutoPadding(false);
    this.#cbc = createCipheriv(`${name}-cbc`, key, this.#chain).setAutoPadding(false);
  }

  nextSalt(): Buffer {
    return salts.next();
  }

  /** CFB's key stream, K[n+1] = E(P[n] ^ K[n]), is the CBC encryption of the IV and the plain text. */
  encrypt(plain: Buffer, salt: Uint8Array, clock: EngineClock): Buffer {
    const chain = this.#chain;
    const blocks = feedback(plain, salt, clock);
    for (let at = 0; at < AES_BLOCK; at++) blocks[at]! ^= chain[at]!;
    const stream = this.#cbc.update(blocks);
    for (let at = 0; at < AES_BLOCK; at++) chain[at] = stream[stream.length - AES_BLOCK + at]!;
    return xor(stream, plain);
  }

  /** The same stream, K[n+1] = E(C[n]), is the ECB encryption of the IV and the cipher text. */
  decrypt(encrypted: Buffer, salt: Uint8Array, clock: EngineClock): Buffer {
    return xor(this.#ecb.update(feedback(encrypted, salt, clock)), encrypted);
  }
}

function xor(stream: Buffer, text: Buffer): Buffer {
  for (let at = 0; at < text.length; at++) stream[at]! ^= text[at]!;
  return stream.subarray(0, text.length);
}
