import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const proseOf = (path) => readFileSync(path, "utf8").replace(/^```.*?^```$/gms, "");

/** As GitHub makes them from the headings. A repeated one gets a number. */
function anchorsOf(path) {
  const counts = new Map();
  return [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
    const earlier = counts.get(anchor) ?? 0;
    counts.set(anchor, earlier + 1);
    return earlier === 0 ? anchor : `${anchor}-${earlier}`;
  });
}

/** The relative links of some Markdown pages in a folder, and whether each leads somewhere. */
export const linksIn = (folder, pages) =>
  pages.flatMap((page) =>
    [...proseOf(join(folder, page)).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
      ([link, file, anchor]) => {
        const target = join(folder, file ? join(dirname(page), file) : page);
        const leads = existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
        return { where: `${page}: ${link.slice(1)}`, leads };
      },
    ),
  );
