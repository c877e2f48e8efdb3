// Controls whose state is in the URL.
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { replaceQuery, hrefWith, location } from "../base/location.js";
import { Icon } from "./icon.js";

const TYPING_PAUSE = 150;

addEventListener("keydown", (event) => {
  if (event.key !== "/" || (event.target as Element).matches("input, select, textarea")) return;
  event.preventDefault();
  document.querySelector<HTMLElement>("input[type=search]")?.focus();
});

export function SearchBox({ label }: { label: string }): VNode {
  const { search = "" } = location.use().query;
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number | undefined>(undefined);
  // While the user types, the box is newer than the URL.
  useEffect(() => {
    if (timer.current === undefined) input.current!.value = search;
  }, [search]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const onInput = (): void => {
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => {
      timer.current = undefined;
      replaceQuery({ search: input.current!.value, after: undefined });
    }, TYPING_PAUSE);
  };
  return (
    <label class="search">
      <Icon name="search" />
      <input ref={input} type="search" aria-label={label} placeholder={label} onInput={onInput} />
      <kbd aria-hidden="true">/</kbd>
    </label>
  );
}

export const Toggle = ({ name, children }: { name: string; children: string }): VNode => (
  <label class="toggle">
    <input
      type="checkbox"
      checked={!!location.use().query[name]}
      onChange={({ currentTarget }) =>
        replaceQuery({ [name]: currentTarget.checked || undefined, after: undefined })
      }
    />
    {children}
  </label>
);

/** Each page is an entry in the browser's history, so Back goes to the page before. */
export function Pager({
  next,
  children,
}: {
  next: string | number | null;
  children: ComponentChildren;
}): VNode {
  const { after } = location.use().query;
  return (
    <footer class="pager">
      <span>{children}</span>
      {after && (
        <a class="button" href={hrefWith({ after: undefined })}>
          First page
        </a>
      )}
      {next !== null && (
        <a class="button" href={hrefWith({ after: next })}>
          Next page
        </a>
      )}
    </footer>
  );
}

export const NavLink = ({
  href,
  isCurrent,
  children,
}: {
  href: string;
  isCurrent: boolean;
  children: ComponentChildren;
}): VNode => (
  <a href={href} aria-current={isCurrent ? "page" : undefined}>
    {children}
  </a>
);
