// The two ways in which a manager gives a user a new key without sending it.
import { type DiffieHellmanGroup, getDiffieHellman, hash } from "node:crypto";
import { Tag } from "../../../agent/ber/tag.js";
import { sharedWriter } from "../../../agent/ber/writer.js";
import type { AuthProtocol } from "../../../agent/config/protocols.js";

/** RFC 3414 section 5, KeyChange. `change` is twice as long as the key: a random part, and a delta. */
export function changedKey(
  protocol: AuthProtocol,
  old: Uint8Array,
  change: Uint8Array,
): Uint8Array {
  const random = change.subarray(0, old.length);
  const key = Uint8Array.from(change.subarray(old.length));
  for (let done = 0, digest = old; done < key.length; done += digest.length) {
    digest = hash(protocol, Buffer.concat([digest, random]), "buffer");
    for (let at = 0; at < digest.length && done + at < key.length; at++) {
      key[done + at]! ^= digest[at]!;
    }
  }
  return key;
}

/** RFC 3526's group of 2,048 bits. Those that RFC 2786 suggests are too small to be safe. */
const GROUP = "modp14";
const GROUP_BYTES = 256;
const MAX_USERS_WITH_KEY_PAIRS = 256;

/** usmDHParameters: PKCS #3's sequence of the prime and the base. */
export function dhParameters(): Buffer {
  const group = getDiffieHellman(GROUP);
  const writer = sharedWriter.begin();
  writer.octets(group.getGenerator(), Tag.Integer);
  writer.octets(Buffer.concat([Buffer.of(0), group.getPrime()]), Tag.Integer);
  writer.wrap(Tag.Sequence);
  return Buffer.from(writer.finish());
}

/** RFC 2786, DHKeyChange: the agent's half of an exchange, made when a cell is first read. */
export class DhKeyPairs {
  readonly #byUser = new Map<string, Map<string, DiffieHellmanGroup>>();

  publicValue(user: string, column: string): Buffer {
    const keyPairs = this.#byUser.get(user) ?? new Map<string, DiffieHellmanGroup>();
    this.#byUser.delete(user);
    this.#byUser.set(user, keyPairs);
    if (this.#byUser.size > MAX_USERS_WITH_KEY_PAIRS)
      this.forget(this.#byUser.keys().next().value!);
    if (!keyPairs.has(column)) keyPairs.set(column, newKeyPair());
    return keyPairs.get(column)!.getPublicKey();
  }

  /** `answer` is our public value and then the manager's. Undefined if either is invalid. */
  agreedKey(user: string, column: string, answer: Uint8Array, size: number): Buffer | undefined {
    const keyPair = this.#byUser.get(user)?.get(column);
    if (!keyPair?.getPublicKey().equals(answer.subarray(0, GROUP_BYTES))) return undefined;
    try {
      const secret = keyPair.computeSecret(answer.subarray(GROUP_BYTES));
      // From a secret that starts with a zero, snmpusm 5.9 prints a wrong key, which would lock the
      // user out. Refused, the manager tries again.
      return secret[0] === 0 ? undefined : secret.subarray(-size);
    } catch {
      return undefined;
    }
  }

  forget(user: string): void {
    this.#byUser.delete(user);
  }
}

/** Makes a key pair whose public value has no leading zero, as net-snmp needs its full length. */
function newKeyPair(): DiffieHellmanGroup {
  const keyPair = getDiffieHellman(GROUP);
  const value = keyPair.generateKeys();
  return value.length === GROUP_BYTES && value[0] !== 0 ? keyPair : newKeyPair();
}
