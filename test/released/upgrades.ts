// Where a page of the last release's manual no longer runs as written. Each edit is an upgrade
// step of CHANGELOG.md, and `changelog` quotes the start of that entry.
export const UPGRADES = [];
