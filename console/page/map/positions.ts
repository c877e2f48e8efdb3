// Places the nodes of the map. The same lab always looks the same, which a force layout would not do.
import type { ApiMap } from "../../base/schemas.js";

interface Point {
  readonly x: number;
  readonly y: number;
}

/** The room that a node and its label need. */
const SPACING = 62;
const RING_GAP = 105;
const CELL = { x: 130, y: 80 };
const TURN = 2 * Math.PI;

/**
 * Linked nodes lie on rings: the groups with the most links to others inside, and each node near its
 * neighbours on the rings within. The other nodes form a grid below. `aspect` is width by height.
 */
export function positionsOf({ nodes, edges }: ApiMap, aspect: number): Map<number, Point> {
  const neighbours = new Map(nodes.map(({ first }) => [first, [] as number[]]));
  for (const { from, to } of edges.filter((edge) => edge.from !== edge.to)) {
    neighbours.get(from)!.push(to);
    neighbours.get(to)!.push(from);
  }
  const linked = nodes.filter(({ first }) => neighbours.get(first)!.length > 0);
  const stretch = Math.sqrt(Math.min(Math.max(aspect || 1, 0.5), 2));
  const positions = new Map<number, Point>();
  const angles = new Map<number, number>();
  let radius = 0;
  for (const ring of ringsOf(linked, neighbours)) {
    const wanted = ring.map((node) => {
      const inner = neighbours.get(node)!.flatMap((other) => angles.get(other) ?? []);
      return { node, angle: meanAngle(inner) };
    });
    wanted.sort((a, b) => a.angle - b.angle);
    const step = TURN / ring.length;
    const offset = meanAngle(wanted.map(({ angle }, at) => angle - at * step));
    const least = angles.size > 0 ? radius + RING_GAP : ring.length > 1 ? SPACING : 0;
    radius = Math.max(least, ring.length > 1 ? (ring.length * SPACING) / TURN : 0);
    for (const [at, { node }] of wanted.entries()) {
      const angle = offset + at * step;
      angles.set(node, angle);
      const [x, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
      positions.set(node, { x: x * stretch, y: y / stretch });
    }
  }

  const others = nodes.filter(({ first }) => !positions.has(first));
  const columns = Math.min(Math.ceil(Math.sqrt(others.length) * stretch), others.length);
  for (const [at, { first }] of others.entries()) {
    const x = ((at % columns) - (columns - 1) / 2) * CELL.x;
    positions.set(first, { x, y: radius / stretch + (1 + Math.floor(at / columns)) * CELL.y });
  }
  return positions;
}

/** The smallest group is the centre. Each further ring has the groups that are one more link away. */
function ringsOf(
  nodes: ApiMap["nodes"],
  neighbours: ReadonlyMap<number, readonly number[]>,
): number[][] {
  const groupOf = new Map(nodes.map(({ first, group }) => [first, group]));
  const membersOf = (group: number): number[] =>
    nodes.filter((node) => node.group === group).map(({ first }) => first);
  const sizeOf = (group: number): number =>
    nodes.reduce((sum, node) => sum + (node.group === group ? node.last - node.first + 1 : 0), 0);
  const waiting = new Set([...new Set(groupOf.values())].sort((a, b) => sizeOf(a) - sizeOf(b)));
  const rings: number[][] = [];
  for (const centre of waiting) {
    let groups = [centre];
    for (let depth = 0; groups.length > 0; depth++) {
      for (const group of groups) waiting.delete(group);
      const members = groups.flatMap(membersOf);
      (rings[depth] ??= []).push(...members);
      const reached = members.flatMap((node) => neighbours.get(node)!.map((n) => groupOf.get(n)!));
      groups = [...new Set(reached)].filter((group) => waiting.has(group));
    }
  }
  return rings;
}

/** Opposite angles have no mean, and give 0. */
function meanAngle(angles: readonly number[]): number {
  const sum = (part: (angle: number) => number): number =>
    Math.round(1000 * angles.reduce((total, angle) => total + part(angle), 0)) + 0;
  return (Math.atan2(sum(Math.sin), sum(Math.cos)) + TURN) % TURN;
}
