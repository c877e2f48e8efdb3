import type { VNode } from "preact";

const PATHS = {
  search: "M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10Zm3.6-1.4L14 14",
  chevron: "m6 4 4 4-4 4",
  close: "m4 4 8 8m0-8-8 8",
  edit: "m3 13 .6-3L11 2.6 13.4 5 6 12.4 3 13Z",
  table: "M2.5 3.5h11v9h-11zM2.5 6.5h11M6.5 6.5v6",
  theme: "M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12ZM8 2v12m2-11.5v11m2-10v9",
  empty: "M2 9.5 4 3h8l2 6.5V13H2V9.5h3.5l1 1.5h3l1-1.5H14",
  warning: "M8 2 1.5 13.5h13L8 2Zm0 4.5v3m0 2v.01",
};

export const Icon = ({ name }: { name: keyof typeof PATHS }): VNode => (
  <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);
