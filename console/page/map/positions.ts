// Places the nodes of the map. The same lab always looks the same, which a force layout would not do.
import type { ApiMap } from "../../base/schemas.js";

interface Point {
  readonly x: number;
  readonly y: number;
}

/** The room that a node and its label need. */
const SPACING = { device: 66, range: 170 };
const RING_GAP = { device: 105, range: 240 };
const CELL = { x: 190, y: 100 };
const MAX_IN_CENTRE = 8;
const TURN = 2 * Math.PI;

/**
 * Linked nodes lie on rings: the smallest group inside, and each node near its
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
  const rings = ringsOf(linked, neighbours);
  const ranges = new Set(nodes.flatMap(({ first, last }) => (last > first ? first : [])));
  const radii = radiiOf(rings, (node) => (ranges.has(node) ? "range" : "device"));
  for (const [depth, ring] of rings.entries()) {
    const wanted = ring.map((node) => {
      const inner = neighbours.get(node)!.flatMap((other) => angles.get(other) ?? []);
      return { node, angle: meanAngle(inner) };
    });
    wanted.sort((a, b) => a.angle - b.angle);
    const step = TURN / ring.length;
    // In line with a pair in the centre, one link of a node would hide its other.
    const isAroundPair = depth === 1 && rings[0]!.length === 2;
    const offset = isAroundPair
      ? TURN / 4 + (ring.length % 4 === 0 ? step / 2 : 0)
      : meanAngle(wanted.map(({ angle }, at) => angle - at * step));
    const radius = radii[depth]!;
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
    positions.set(first, {
      x,
      y: (radii.at(-1) ?? 0) / stretch + (1 + Math.floor(at / columns)) * CELL.y,
    });
  }
  return positions;
}

/** Each ring has room for its nodes, and the inner ones spread out to the outermost. */
function radiiOf(
  rings: readonly (readonly number[])[],
  kindOf: (node: number) => keyof typeof SPACING,
): number[] {
  let last = -Infinity;
  const least = rings.map((ring) => {
    const kinds = ring.map(kindOf);
    const circumference = kinds.reduce((sum, kind) => sum + SPACING[kind], 0);
    const needed = ring.length > 1 ? Math.max(circumference / TURN, SPACING[kinds[0]!]) : 0;
    return (last = Math.max(last + Math.max(...kinds.map((kind) => RING_GAP[kind])), needed));
  });
  const spread = (depth: number): number => (last * (depth + 0.5)) / (rings.length - 0.5);
  return least.map((radius, depth) => radius && Math.max(radius, spread(depth)));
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
  // A group that is drawn as many nodes would leave no room in the centre.
  const isCrowd = (group: number): number => Number(membersOf(group).length > MAX_IN_CENTRE);
  const order = (a: number, b: number): number => isCrowd(a) - isCrowd(b) || sizeOf(a) - sizeOf(b);
  const waiting = new Set([...new Set(groupOf.values())].sort(order));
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
