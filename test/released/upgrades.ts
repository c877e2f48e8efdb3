// Where a page of the last release's manual no longer runs as written. Each edit is an upgrade
// step of CHANGELOG.md, and `changelog` quotes the start of that entry.
const REWORDED = "Many messages are reworded";

export const UPGRADES = [
  { page: "docs/codegen-api.md", changelog: REWORDED, from: "binding (12", to: "varbind (12" },
  { page: "docs/mibs.md", changelog: REWORDED, from: "is no real", to: "is not a real" },
];
