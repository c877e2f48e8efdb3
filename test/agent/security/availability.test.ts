import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import { expect } from "chai";
import { afterTest, newAgent } from "../../support/agents.js";
import { ops, userOf } from "./v3.js";

/** What OpenSSL's FIPS provider does, which is not at hand. */
function forbidMd5AndDes() {
  for (const name of ["hash", "createHash", "createCipheriv"]) {
    const real = crypto[name];
    crypto[name] = (algorithm, ...rest) => {
      if (/md5|des/.test(algorithm)) throw new Error("digital envelope routines::unsupported");
      return real(algorithm, ...rest);
    };
    afterTest(() => {
      crypto[name] = real;
      syncBuiltinESMExports();
    });
  }
  syncBuiltinESMExports();
}

describe("a Node.js in FIPS mode", () => {
  const old = userOf("old", "md5", "des");

  it("does not start with MD5 or DES, and names the user", async () => {
    forbidMd5AndDes();
    const { agent } = newAgent({ users: [ops, old] });
    const { message } = await agent.start().then(expect.fail, (error) => error);
    expect(message.split("\n")).to.deep.equal([
      "users[1].auth.protocol: this Node.js does not allow md5, as in FIPS mode; use sha256",
      "users[1].priv.protocol: this Node.js does not allow des, as in FIPS mode; use aes128",
    ]);
    agent.removeUser("old");
    await agent.start();
    expect(() => agent.addUser(old)).to.throw(
      "addUser: auth.protocol: this Node.js does not allow",
    );
    expect(() => agent.replaceAccess({ users: [old] })).to.throw("users[0].auth.protocol");
  });
});
