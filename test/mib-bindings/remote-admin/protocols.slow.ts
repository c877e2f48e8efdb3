import { AUTH, PRIV } from "../../agent/security/v3.js";
import { needs } from "../../support/environment.js";
import { itAdministers } from "./life-of-a-user.js";

describe("snmpusm, under every pair of protocols", () => {
  needs("snmpusm");

  for (const auth of Object.keys(AUTH))
    for (const priv of Object.keys(PRIV)) itAdministers(auth, priv);
});
