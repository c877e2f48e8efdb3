import { needs } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";

describe("the manual", () => {
  needs("snmpset", "bash");

  itRuns("docs/modules.md");
});
