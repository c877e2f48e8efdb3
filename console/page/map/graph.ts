// Draws the map with Cytoscape. This module is loaded only for the map's view.
import cytoscape from "cytoscape";
import type { ApiMap, ApiMapEdge, ApiMapNode } from "../../base/schemas.js";
import { count, counted, percent } from "../base/format.js";
import { positionsOf } from "./positions.js";

export interface Handlers {
  onNode(node: ApiMapNode): void;
  onEdge(edge: ApiMapEdge): void;
  /** The text for what is under the pointer. */
  describe(item: ApiMapNode | ApiMapEdge): string;
}

/** With more edges, only those with links that are down have a label. */
const MAX_LABELLED = 10;
const COLOURS = ["panel", "text", "dim", "strong-line", "accent", "good", "warn", "bad"] as const;
type Colours = Record<(typeof COLOURS)[number], string>;

/** A canvas does not know the page's variables, so an element resolves them for the current theme. */
function coloursOf(container: HTMLElement): Colours {
  const entries = COLOURS.map((name) => {
    container.style.color = `var(--${name})`;
    return [name, getComputedStyle(container).color];
  });
  return Object.fromEntries(entries) as Colours;
}

function styleOf(colours: Colours): cytoscape.StylesheetJson {
  const text = {
    color: colours.text,
    "font-family": "Inter, system-ui, sans-serif",
    "font-size": 15,
    "text-background-color": colours.panel,
    "text-background-opacity": 0.85,
    "text-background-padding": "1px",
    label: "data(label)",
  };
  const node = {
    ...text,
    width: "data(size)",
    height: "data(size)",
    "background-color": colours.good,
    "border-color": colours.panel,
    "border-width": 2,
    "text-valign": "bottom",
    "text-margin-y": 3,
    "text-wrap": "wrap",
  } as const;
  const edge = {
    ...text,
    "curve-style": "bezier",
    "control-point-step-size": 14,
    width: "mapData(load, 0, 1, 2, 6)",
    "line-color": `mapData(load, 0, 1, ${colours["strong-line"]}, ${colours.accent})`,
  } as const;
  return [
    { selector: "node", style: node },
    { selector: "node.range", style: { shape: "round-rectangle", "font-weight": 600 } },
    { selector: "node.warn", style: { "background-color": colours.warn } },
    { selector: "node.bad", style: { "background-color": colours.bad } },
    { selector: "node.absent", style: { "background-color": colours["strong-line"] } },
    { selector: "edge", style: edge },
    { selector: "edge.warn", style: { "line-color": colours.warn } },
    {
      selector: "edge.bad",
      style: { "line-color": colours.bad, "line-style": "dashed", width: 4, "z-index": 1 },
    },
    {
      selector: ".hovered",
      style: { "overlay-color": colours.accent, "overlay-opacity": 0.2, "overlay-padding": 5 },
    },
  ];
}

function nodeElement(node: ApiMapNode, degree: number): cytoscape.ElementDefinition {
  const { first, last, devices, silent, faulty } = node;
  const isRange = last > first;
  const tone =
    devices === 0 ? "absent" : silent === devices ? "bad" : silent + faulty > 0 ? "warn" : "";
  const label = isRange ? `${node.label}\n${counted(devices, "device")}` : node.label;
  const size = isRange ? 30 + 6 * Math.log10(last - first + 1) : 16 + 2 * Math.min(degree, 7);
  return {
    data: { id: `${first}`, item: node, label, size },
    classes: `${tone} ${isRange ? "range" : ""}`,
  };
}

function edgeElement(edge: ApiMapEdge, hasRoom: boolean): cytoscape.ElementDefinition {
  const { id, from, to, down, load } = edge;
  const state = down > 0 ? `${count(down)} down` : percent(load);
  const label =
    edge.count > 1 && (hasRoom || down > 0) ? `${counted(edge.count, "link")}, ${state}` : "";
  return {
    data: { id, source: `${from}`, target: `${to}`, item: edge, load, label },
    classes: down === edge.count ? "bad" : down > 0 ? "warn" : "",
  };
}

export class Graph {
  readonly #cy: cytoscape.Core;
  readonly #resizing = new ResizeObserver(() => this.fit());
  #shape = "";
  #colours = "";

  constructor(
    private readonly container: HTMLElement,
    handlers: Handlers,
  ) {
    this.#cy = cytoscape({ container, autounselectify: true, minZoom: 0.1, maxZoom: 1.2 });
    type Item = ApiMapNode | ApiMapEdge;
    const on = (
      events: string,
      handle: (item: Item, element: cytoscape.Singular) => void,
    ): void => {
      this.#cy.on(events, "*", ({ target }) => {
        const element = target as cytoscape.Singular;
        handle(element.data("item") as Item, element);
      });
    };
    // A double click is one `dbltap`. As two taps, it would take a link down and up again.
    on("onetap dbltap", (item) =>
      "label" in item ? handlers.onNode(item) : handlers.onEdge(item),
    );
    on("mouseover", (item, element) => {
      element.addClass("hovered");
      container.title = handlers.describe(item);
    });
    on("mouseout", (_, element) => {
      element.removeClass("hovered");
      container.removeAttribute("title");
    });
    this.#resizing.observe(container);
  }

  /** Nodes keep their places for as long as the graph has the same nodes and edges. */
  show(map: ApiMap): void {
    const cy = this.#cy;
    const degreeOf = ({ first }: ApiMapNode): number =>
      map.edges.filter(({ from, to }) => from === first || to === first).length;
    const elements = [
      ...map.nodes.map((node) => nodeElement(node, degreeOf(node))),
      ...map.edges.map((edge) => edgeElement(edge, map.edges.length <= MAX_LABELLED)),
    ];
    this.restyle();
    const shape = elements.map(({ data }) => `${data.id!} ${String(data.source)}`).join();
    if (shape === this.#shape) {
      return cy.batch(() => {
        for (const { data, classes } of elements) {
          const element = cy.getElementById(data.id!);
          const hovered = element.hasClass("hovered") ? " hovered" : "";
          element.data(data).classes((classes as string) + hovered);
        }
      });
    }
    this.#shape = shape;
    cy.elements().remove();
    cy.add(elements);
    const positions = positionsOf(map, cy.width() / cy.height());
    cy.nodes().positions((node) => positions.get(Number(node.id()))!);
    this.fit();
  }

  /** Follows the page's theme. */
  restyle(): void {
    const colours = coloursOf(this.container);
    if (JSON.stringify(colours) === this.#colours) return;
    this.#colours = JSON.stringify(colours);
    this.#cy.style(styleOf(colours));
  }

  fit(): void {
    this.#cy.resize().fit(undefined, 20);
  }

  destroy(): void {
    this.#resizing.disconnect();
    this.#cy.destroy();
  }
}
