// Forces only polish a drawing: from a random start they leave rings and meshes in knots. This finds a good start.
import type { Point, Shape } from "./graph.js";

/** How many links away each reachable shape is, nearest first. */
export function distancesFrom(start: Shape): Map<Shape, number> {
  const distances = new Map([[start, 0]]);
  for (const [shape, distance] of distances) {
    for (const next of shape.neighbours) if (!distances.has(next)) distances.set(next, distance + 1);
  }
  return distances;
}

/**
 * Positions for connected shapes, in links. Each axis runs between two shapes that are far apart, so a ring comes out
 * as a diamond and a mesh unfolded.
 */
export function seedPositions(shapes: readonly Shape[]): Map<Shape, Point> {
  const axis = (among: readonly Shape[]): number[] => {
    const farthest = (from: Map<Shape, number>): Shape =>
      among.reduce((best, shape) => ((from.get(shape) ?? 0) > (from.get(best) ?? 0) ? shape : best));
    const fromOne = distancesFrom(farthest(distancesFrom(among[0] as Shape)));
    const fromOther = distancesFrom(farthest(fromOne));
    return shapes.map((shape) => ((fromOne.get(shape) ?? 0) - (fromOther.get(shape) ?? 0)) / 2);
  };
  const xs = axis(shapes);
  const ys = axis(shapes.filter((_, i) => Math.abs(xs[i] ?? 0) <= 0.5));
  const positions = new Map(shapes.map((shape, i) => [shape, { x: xs[i] ?? 0, y: ys[i] ?? 0 }]));
  spreadPiles([...positions.values()]);
  return positions;
}

/** Parallel branches land on one spot, from which forces would fling them apart. */
function spreadPiles(points: readonly Point[]): void {
  const piled = new Map<string, number>();
  for (const point of points) {
    const spot = `${point.x} ${point.y}`;
    const below = piled.get(spot) ?? 0;
    piled.set(spot, below + 1);
    if (below > 0) Object.assign(point, sunflower(point, below, 0.6));
  }
}

/** The `i`th of points that spread evenly around `centre`. */
export function sunflower(centre: Point, i: number, spacing: number): Point {
  const [radius, angle] = [spacing * Math.sqrt(i + 0.5), i * Math.PI * (3 - Math.sqrt(5))];
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}
