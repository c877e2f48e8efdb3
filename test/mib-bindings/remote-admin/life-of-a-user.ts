import { expect } from "chai";
import { SYS_NAME, userOf } from "../../agent/security/v3.js";
import { access, join, site, withPasswords } from "./site.js";

/** Takes a user through each of snmpusm's commands, under one pair of protocols. */
export function itAdministers(auth, priv) {
  it(`creates, clones, rekeys and deletes a user of ${auth} and ${priv}`, async () => {
    const rights = { read: "admin", write: "admin" };
    const admin = withPasswords(userOf("admin", auth, priv, rights), "first-password");
    const { run, set, get, problems } = await site({ users: [admin] });
    const usm = (user, ...args) => run("snmpusm", user, ...args);
    const as = (password) => withPasswords({ ...admin, name: "bob" }, password);

    expect(await usm(admin, "create", "bob")).to.contain("successfully created");
    expect(await usm(admin, "cloneFrom", "bob", "admin")).to.contain("successfully cloned");
    expect(await usm(admin, "activate", "bob")).to.contain("successfully activated");
    expect(await set([...join(3, "bob", "staff"), ...access("staff")], admin)).to.equal("noError");

    const CHANGED = "successfully changed";
    expect(await usm(admin, "passwd", "first-password", "second-password", "bob")).to.contain(
      CHANGED,
    );
    expect(
      await usm(as("second-password"), "passwd", "second-password", "third-password"),
    ).to.contain(CHANGED);
    expect(await run("snmpget", as("third-password"), "-Oqv", SYS_NAME)).to.equal('"q1"');
    expect(await get(as("second-password"))).to.equal("usmStatsWrongDigests");

    for (const [user, ...whose] of [[as("third-password")], [admin, "bob"]]) {
      let printed = "";
      // One exchange in 64 has a number that starts with a zero, and must be made again.
      for (let tries = 0; tries < 6 && !printed.includes(CHANGED); tries++) {
        printed = await usm(user, "changekey", ...whose);
      }
      expect(printed).to.contain(CHANGED);
      const [authKey, privKey] = [...printed.matchAll(/key: 0x(\w+)/g)].map(([, key]) => key);
      const keyed = {
        name: "bob",
        auth: { protocol: auth, key: authKey },
        priv: { protocol: priv, key: privKey },
      };
      expect(await get(keyed), printed).to.equal("q1");
    }

    expect(await usm(admin, "delete", "bob")).to.contain("successfully deleted");
    expect(await get(as("third-password"))).to.equal("usmStatsUnknownUserNames");
    expect(problems).to.deep.equal([]);
  });
}
