// The lab's devices and links as a graph.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ApiMap, ApiMapEdge, ApiMapNode } from "../../base/schemas.js";
import { count, counted, percent } from "../base/format.js";
import { hrefOf, location } from "../base/location.js";
import { useData } from "../base/use-data.js";
import { Await, Empty } from "../parts/states.js";
import { perform } from "../parts/toasts.js";
import type { Graph } from "./graph.js";
import { LinkList, linkName, toggleLink } from "./links.js";
import { Scenario } from "./scenario.js";

function open({ first, last, devices }: ApiMapNode): void {
  if (first < last) window.location.hash = hrefOf("/map", { first, last });
  else if (devices > 0) window.location.hash = `/devices/${first}`;
}

function describe(item: ApiMapNode | ApiMapEdge): string {
  if ("label" in item) {
    const { label, devices, silent, faulty } = item;
    const states = [silent && `${count(silent)} silent`, faulty && `${count(faulty)} with faults`];
    return [label, ...states, devices === 0 && "not in this process"].filter(Boolean).join(", ");
  }
  const { link, down, load } = item;
  if (link) return `${linkName(link)}: ${down ? "down" : `load ${percent(load)}`}`;
  return `${counted(item.count, "link")}, ${count(down)} down, highest load ${percent(load)}`;
}

function Canvas({ map }: { map: ApiMap }): VNode {
  const container = useRef<HTMLDivElement>(null);
  const latest = useRef(map);
  latest.current = map;
  const [{ graph, error }, setState] = useState<{ graph?: Graph; error?: Error }>({});
  useEffect(() => {
    // Several links are opened by their larger end.
    const onEdge = ({ link, from, to }: ApiMapEdge): void => {
      if (link) return perform(() => toggleLink(link));
      const ends = latest.current.nodes.filter(({ first }) => first === from || first === to);
      open(ends.sort((a, b) => b.last - b.first - (a.last - a.first))[0]!);
    };
    let [made, isGone]: [Graph | undefined, boolean] = [undefined, false];
    import("./graph.js").then(
      ({ Graph }) => {
        if (isGone) return;
        made = new Graph(container.current!, { onNode: open, onEdge, describe });
        setState({ graph: made });
      },
      (cause: unknown) => setState({ error: cause as Error }),
    );
    return () => {
      isGone = true;
      made?.destroy();
    };
  }, []);
  useEffect(() => graph?.show(map), [graph, map]);
  if (error) return <Empty title="The map could not be loaded">Reload the page.</Empty>;
  const summary = `${counted(map.nodes.length, "node")} and ${counted(map.edges.length, "edge")}`;
  return (
    <>
      <div ref={container} class="graph" role="img" aria-label={`A map with ${summary}`} />
      <footer class="pager">
        <span class="legend">
          <i>
            <span class="dot good" />
            healthy
          </i>
          <i>
            <span class="dot warn" />
            with faults
          </i>
          <i>
            <span class="dot bad" />
            silent
          </i>
          <i>A wider link has more load, and a dashed one is down.</i>
        </span>
        <button class="small" onClick={() => graph?.fit()}>
          Fit
        </button>
      </footer>
    </>
  );
}

export function MapView(): VNode {
  const { first, last } = location.use().query;
  const loaded = useData<ApiMap>("/map", { first, last }, 1000);
  return (
    <>
      <div class="heading">
        <h1>Map</h1>
        {first !== undefined && (
          <a class="button small" href="#/map">
            Show the whole lab
          </a>
        )}
        <p>A click opens a device or a group, or takes a link down</p>
      </div>
      <div class="map fill">
        <section class="panel">
          <Await loaded={loaded}>
            {(map) =>
              map.nodes.length > 0 ? (
                <Canvas map={map} />
              ) : (
                <Empty title="There are no devices here" />
              )
            }
          </Await>
        </section>
        <aside>
          <Scenario />
          <LinkList edges={loaded.data?.edges ?? []} />
        </aside>
      </div>
    </>
  );
}
