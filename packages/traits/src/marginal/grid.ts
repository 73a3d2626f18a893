// Even grids of trait values. On smooth integrands that fall fast, the trapezoid rule converges geometrically
// (Trefethen and Weideman 2014), so a few measures of a pass tell whether its grid was good enough.

/** The midpoints of `nodes` equal cells from `reach` below the centre to as far above it. */
export interface Grid {
  reach: number;
  nodes: number;
  /** Default: 0. */
  centre?: number;
}

export interface Roughness {
  /** The largest sum of a person's squared weights. For a normal posterior it is the spacing over 3.54 SDs. */
  narrowness: number;
  /** The largest change of a probability from node to node. For a logistic curve it is slope × spacing / 4. */
  steepness: number;
  /** The largest share of a person's posterior that lies on the two end nodes. */
  edge: number;
}

/** A person's likelihood is then right to about 1e-6. */
export const FINE: Roughness = { narrowness: 0.33, steepness: 0.28, edge: 2e-6 };
/** To about 1e-4 for the worst person, and far better for most. The margin over `FINE` is room for draws to vary. */
export const TOLERABLE: Roughness = { narrowness: 0.4, steepness: 0.4, edge: 2e-5 };

/** The kernel's block. */
export const NODES_PER_BLOCK = 8;
export const MOST_NODES = 4096;
export const FIRST_GRID: Grid = { reach: 6, nodes: 32 };

export const spacingOf = ({ reach, nodes }: Grid): number => (2 * reach) / nodes;

export const nodeAt = (grid: Grid, node: number): number =>
  (node + 0.5) * spacingOf(grid) - grid.reach + (grid.centre ?? 0);

export const doubled = (grid: Grid): Grid => ({ ...grid, nodes: 2 * grid.nodes });

/** A wider or finer grid, or undefined if this one meets the limits or has the most nodes allowed. */
export function improved(grid: Grid, found: Roughness, limits: Roughness, mostNodes = MOST_NODES): Grid | undefined {
  const excess = Math.max(found.narrowness / limits.narrowness, found.steepness / limits.steepness);
  // Weight on an end node says little while the nodes are too few.
  const widening = excess < 2 && found.edge > limits.edge ? 1.15 : 1;
  const growth = Math.max(1, excess) * widening;
  if (growth === 1 || grid.nodes >= mostNodes) return undefined;
  const nodes = NODES_PER_BLOCK * Math.ceil((growth * grid.nodes) / NODES_PER_BLOCK);
  return { reach: widening * grid.reach, nodes: Math.min(nodes, mostNodes) };
}

/** About the smallest grid that would still meet the limits. A posterior's tail is taken to fall as the population's does. */
export function tightened(grid: Grid, found: Roughness, limits: Roughness, sd: number): Grid {
  const excess = Math.max(found.narrowness / limits.narrowness, found.steepness / limits.steepness);
  const spare = 2 * sd * sd * Math.max(0, Math.log(limits.edge / (10 * found.edge)));
  const reach = Math.sqrt(Math.max(grid.reach * grid.reach - spare, (grid.reach * grid.reach) / 2));
  const nodes = NODES_PER_BLOCK * Math.ceil((excess * grid.nodes * reach) / (grid.reach * NODES_PER_BLOCK));
  return nodes < grid.nodes ? { reach, nodes: Math.max(nodes, FIRST_GRID.nodes) } : grid;
}
