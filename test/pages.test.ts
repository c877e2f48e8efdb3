import { needs } from "./support/environment.js";
import { itRuns } from "./support/pages.js";

describe("the manual", () => {
  needs("snmpwalk", "bash");

  itRuns("README.md");
  itRuns("examples/queue-service/README.md");
  itRuns("examples/writable-table/README.md");
  itRuns("docs/handlers.md");
  itRuns("docs/writing.md");
  itRuns("docs/configuration.md");
  itRuns("docs/embedding.md");
  itRuns("docs/formats.md");
  itRuns("docs/troubleshooting.md");
});
