const [WIDTH, LABEL_WIDTH, BAR_WIDTH, LINE] = [720, 130, 500, 22];
const COLOURS = { mibwright: "#1f6feb", echo: "#d0d7de", "batching echo": "#d0d7de" };

/** An SVG of bars, one group a kind of work: `{ title: { peer: rate } }`. */
export function barChart(groups) {
  const parts = [];
  let y = 8;
  for (const [title, rates] of Object.entries(groups)) {
    parts.push(`<text x="12" y="${(y += LINE)}" font-weight="bold">${title}</text>`);
    const most = Math.max(...Object.values(rates));
    for (const [peer, rate] of Object.entries(rates)) {
      const width = Math.max(1, Math.round((rate / most) * BAR_WIDTH));
      y += LINE;
      parts.push(
        `<text x="${LABEL_WIDTH - 8}" y="${y}" text-anchor="end">${peer}</text>`,
        `<rect x="${LABEL_WIDTH}" y="${y - 13}" width="${width}" height="16" fill="${COLOURS[peer] ?? "#8c959f"}"/>`,
        `<text x="${LABEL_WIDTH + width + 6}" y="${y}">${Math.round(rate).toLocaleString("en")}</text>`,
      );
    }
    y += 8;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 8}" font-family="sans-serif" font-size="13" fill="#24292f">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    "</svg>\n",
  ].join("\n");
}
