import { itRuns } from "../support/pages.js";

describe("the manual of the compiler", () => {
  for (const page of ["mibs", "lint", "codegen-api"]) itRuns(`docs/${page}.md`);
});
