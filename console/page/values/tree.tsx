// The branches that a device has, by name. A branch is fetched when it is opened.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ApiNode, ApiTree } from "../../base/schemas.js";
import { hrefOf, location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { isWithin } from "../base/use-search.js";
import { pathOf } from "../parts/actions.js";
import { NavLink } from "../parts/controls.js";
import { Icon } from "../parts/icon.js";
import type { Scope } from "./scope.js";

const MIB_2 = "1.3.6.1.2.1";

interface Props {
  readonly scope: Scope;
  /** Its OID. */
  readonly chosen: string | undefined;
}

export const hrefTo = (oid: string): string =>
  hrefOf(location.value.path, { context: location.value.query.context, oid });

/** Up and down go from link to link; right and left open and close. */
function onKeyDown(event: KeyboardEvent): void {
  const row = (event.target as Element).closest(".tree-row");
  const links = [...(event.currentTarget as Element).querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const wanted = { ArrowRight: "false", ArrowLeft: "true" }[event.key];
  if (step) links[links.indexOf(row!.querySelector("a")!) + step]?.focus();
  else if (wanted) row!.querySelector<HTMLElement>(`[aria-expanded=${wanted}]`)?.click();
  else return;
  event.preventDefault();
}

export const Tree = (props: Props): VNode => (
  <nav class="tree scroll" aria-label="The device's MIB tree" onKeyDown={onKeyDown}>
    <Branches {...props} under="" />
  </nav>
);

function Branches({ under, ...props }: Props & { under: string }): VNode {
  const { data } = useData<ApiTree>(pathOf(props.scope, "tree"), {
    context: props.scope.context,
    oid: under,
  });
  const [only, ...others] = data?.children ?? [];
  // The nodes above mib-2 are the same on every device, so they are skipped.
  const isAboveMib2 =
    under === "" && others.length === 0 && only && MIB_2.startsWith(`${only.oid}.`);
  if (isAboveMib2) return <Branches {...props} under={only.oid} />;
  return (
    <ul>
      {data?.children.map((node) => (
        <Branch key={node.oid} {...props} node={node} isOnlyChild={data.children.length === 1} />
      ))}
      {data?.truncated && <li class="dim">Search to find the other branches</li>}
    </ul>
  );
}

function Branch({
  node,
  isOnlyChild,
  ...props
}: Props & { node: ApiNode; isOnlyChild: boolean }): VNode {
  const { oid, name, kind } = node;
  const [isToggled, toggle] = useState<boolean | undefined>(undefined);
  const isOpen =
    kind === "branch" &&
    (isToggled ?? (isOnlyChild || isWithin(MIB_2, oid) || isWithin(props.chosen ?? "", oid)));
  return (
    <li>
      <div class="tree-row" title={oid}>
        {kind === "branch" ? (
          <button
            class="expander"
            tabIndex={-1}
            aria-expanded={isOpen}
            aria-label={`Open ${name}`}
            onClick={() => toggle(!isOpen)}
          >
            <Icon name="chevron" />
          </button>
        ) : (
          <span class="leaf">{kind === "table" && <Icon name="table" />}</span>
        )}
        <NavLink href={hrefTo(oid)} isCurrent={oid === props.chosen}>
          {name}
        </NavLink>
      </div>
      {isOpen && <Branches {...props} under={oid} />}
    </li>
  );
}
