import { needs } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";

describe("the pages on security and notifications", () => {
  needs("snmpget", "snmptrapd", "bash");

  itRuns("docs/security.md");
  itRuns("docs/notifications.md");
});
