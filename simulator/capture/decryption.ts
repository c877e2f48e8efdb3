// Decrypts captured SNMPv3 messages. Their time is not checked, as a capture is always old.
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Credentials } from "../../agent/config/protocols.js";
import { SALT_BYTES, unlessMalformed, type UsmParameters } from "../../agent/message/v3-message.js";
import { UserKeys } from "../../agent/security/user-keys.js";
import { Skip } from "./skipped.js";

const MAX_REMEMBERED_ENGINES = 10_000;

export class Decryptor {
  /** By engine ID. */
  readonly #keys = new Map<string, UserKeys>();
  readonly #userName: Buffer;

  constructor(private readonly user: Credentials | undefined) {
    this.#userName = Buffer.from(user?.name ?? "");
  }

  /**
   * `reader` stands at the encrypted PDU of the message that begins at `start`. Returns a reader of
   * the scoped PDU, or the reason to skip the message.
   */
  decrypt(reader: BerReader, start: number, parameters: UsmParameters): BerReader | string {
    if (!this.user?.priv) return Skip.Encrypted;
    const { userName, engineId, digestStart, digestLength, salt } = parameters;
    if (!userName.equals(this.#userName)) return Skip.OtherUser;
    const { auth, priv } = this.#keysFor(this.user, engineId);
    const message = reader.bytes.subarray(start, reader.end);
    if (!auth!.verify(message, digestStart - start, digestLength)) return Skip.WrongDigest;
    const plain = salt.length === SALT_BYTES && priv!.decrypt(reader.octets(), salt, parameters);
    return plain && isScopedPdu(plain) ? new BerReader(plain) : Skip.WrongPrivacy;
  }

  #keysFor(user: Credentials, engineId: Buffer): UserKeys {
    const id = engineId.toString("latin1");
    let keys = this.#keys.get(id);
    if (!keys) {
      if (this.#keys.size >= MAX_REMEMBERED_ENGINES) this.#keys.clear();
      this.#keys.set(id, (keys = new UserKeys(user, Buffer.from(engineId), false)));
    }
    return keys;
  }
}

/** A wrong key gives random bytes. */
function isScopedPdu(plain: Buffer): boolean {
  const readStart = (reader: BerReader): number => {
    reader.enter(Tag.Sequence);
    return reader.header(Tag.OctetString);
  };
  return unlessMalformed(readStart, new BerReader(plain)) !== undefined;
}
