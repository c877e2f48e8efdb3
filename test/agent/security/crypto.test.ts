import { createCipheriv, createHmac } from "node:crypto";
import { expect } from "chai";
import fc from "fast-check";
import { AUTH_PROTOCOLS } from "../../../agent/config/protocols.js";
import { Authenticator } from "../../../agent/security/authentication.js";
import { authKey, privKey, passwordToKey } from "../../../agent/security/keys.js";
import { privacyOf } from "../../../agent/security/privacy.js";

const engineId = Buffer.from("000000000000000000000002", "hex");
const bytes = (minLength, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength, size: "max" }).map((array) => Buffer.from(array));
const seeded = { seed: 3414, numRuns: 25 };

describe("keys", () => {
  it("match RFC 3414 appendices A.3 and A.5", () => {
    const master = (protocol) => passwordToKey(protocol, Buffer.from("maplesyrup")).toString("hex");
    const local = (protocol, password) => authKey({ protocol, password }, engineId).toString("hex");
    expect(master("md5")).to.equal("9faf3283884e92834ebc9847d8edd963");
    expect(master("sha1")).to.equal("9fb5cc0381497b3793528939ff788d5d79145211");
    expect(local("md5", "maplesyrup")).to.equal("526f5eed9fcce26f8964c2930787d82b");
    expect(local("sha1", "maplesyrup")).to.equal("6695febc9288e36282235fc7151f128497b38f3f");
    expect(local("md5", "newsyrup")).to.equal("87021d7bd9d101ba05ea6e3bf9d9bd4a");
    expect(local("sha1", "newsyrup")).to.equal("78e2dcce79d59403b58c1bbaa5bff46391f1cd25");
  });

  it("are cut, or lengthened as Blumenthal or Reeder does", () => {
    const key = (protocol) =>
      privKey({ protocol, password: "maplesyrup" }, "sha1", engineId).toString("hex");
    const localized = "6695febc9288e36282235fc7151f128497b38f3f";
    expect(key("des")).to.equal(localized.slice(0, 32));
    expect(key("aes256")).to.equal(`${localized}505e07eb9af25568fa1f5dbe`);
    expect(key("aes256c")).to.equal(`${localized}9b8b6d78936ba6e7d19dfd9c`);
  });
});

describe("digests", () => {
  for (const [protocol, { keySize, digestSize }] of Object.entries(AUTH_PROTOCOLS)) {
    it(`${protocol} is OpenSSL's HMAC, and any changed byte fails it`, () => {
      const property = fc.property(
        bytes(keySize),
        bytes(60, 5000),
        fc.nat(),
        (key, message, place) => {
          const auth = new Authenticator(protocol, key);
          const expected = createHmac(protocol, key)
            .update(message.fill(0, 5, 5 + digestSize))
            .digest();
          auth.sign(message, 5);
          expect(message.subarray(5, 5 + digestSize)).to.deep.equal(
            expected.subarray(0, digestSize),
          );
          expect(auth.verify(message, 5, digestSize)).to.equal(true);
          message[place % message.length] ^= 1;
          expect(auth.verify(message, 5, digestSize)).to.equal(false);
        },
      );
      fc.assert(property, seeded);
    });
  }
});

describe("privacy", () => {
  const clock = { boots: 0x01020304, time: 0x05060708 };

  for (const bits of [128, 192, 256]) {
    it(`AES-${bits} is OpenSSL's CFB, message after message`, () => {
      const messages = fc.array(fc.oneof(bytes(1, 50), bytes(2000, 5000)), { minLength: 3 });
      const property = fc.property(bytes(bits / 8), messages, (key, texts) => {
        const aes = privacyOf(`aes${bits}`, key, true);
        for (const text of texts) {
          const salt = aes.nextSalt(clock);
          const iv = Buffer.concat([Buffer.from("0102030405060708", "hex"), salt]);
          const expected = createCipheriv(`aes-${bits}-cfb`, key, iv).update(text);
          expect(aes.encrypt(text, salt, clock).equals(expected)).to.equal(true);
          expect(aes.decrypt(expected, salt, clock).equals(text)).to.equal(true);
        }
      });
      fc.assert(property, seeded);
    });
  }

  it("never repeats a salt, even for a key that is made again, and starts DES's with boots", () => {
    const salts = Array.from({ length: 50 }, () => ["des", "aes128"])
      .flat()
      .map((protocol) => privacyOf(protocol, Buffer.alloc(16), true))
      .flatMap((priv) => Array.from({ length: 100 }, () => priv.nextSalt(clock).toString("hex")));
    expect(new Set(salts).size).to.equal(10_000);
    expect(salts[0]).to.match(/^01020304.{8}$/);
  });
});
