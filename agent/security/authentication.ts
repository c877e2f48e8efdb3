// Truncated HMACs (RFC 3414 sections 6 and 7, RFC 7860 section 4).
import { hash } from "node:crypto";
import { AUTH_PROTOCOLS, type AuthProtocol } from "../config/protocols.js";
import { copyShort, Scratch } from "./scratch.js";

const scratch = new Scratch();

/** HMAC (RFC 2104) as two one-shot hashes over prepared pads, which is faster than createHmac. */
export class Authenticator {
  /** The zeros that stand in for the digest while it is computed. */
  readonly blank: Uint8Array;
  readonly #protocol: AuthProtocol;
  readonly #innerPad: Uint8Array;
  /** The outer pad, with room behind it for the inner hash. */
  readonly #outer: Uint8Array;

  constructor(protocol: AuthProtocol, key: Uint8Array) {
    const { blockSize, keySize, digestSize } = AUTH_PROTOCOLS[protocol];
    this.blank = new Uint8Array(digestSize);
    this.#protocol = protocol;
    this.#innerPad = new Uint8Array(blockSize).map((_, at) => (key[at] ?? 0) ^ 0x36);
    this.#outer = new Uint8Array(blockSize + keySize).map((_, at) => (key[at] ?? 0) ^ 0x5c);
  }

  /** Writes the digest into the message, at `start`. */
  sign(message: Uint8Array, start: number): void {
    const digest = this.#digest(message, start);
    for (let at = 0; at < this.blank.length; at++) message[start + at] = digest.charCodeAt(at);
  }

  /** Compares in constant time. */
  verify(message: Uint8Array, start: number, length: number): boolean {
    if (length !== this.blank.length) return false;
    const digest = this.#digest(message, start);
    let difference = 0;
    for (let at = 0; at < length; at++) difference |= message[start + at]! ^ digest.charCodeAt(at);
    return difference === 0;
  }

  /** Returns a latin1 string, which is cheaper to get from a hash than a Buffer. */
  #digest(message: Uint8Array, start: number): string {
    const padSize = this.#innerPad.length;
    const padded = scratch.take(padSize + message.length);
    padded.set(this.#innerPad);
    padded.set(message, padSize);
    copyShort(this.blank, padded, padSize + start);
    const inner = hash(this.#protocol, padded, "binary");
    const outer = this.#outer;
    for (let at = 0; at < inner.length; at++) outer[padSize + at] = inner.charCodeAt(at);
    return hash(this.#protocol, outer, "binary");
  }
}
