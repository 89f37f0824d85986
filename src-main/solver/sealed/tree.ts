/** The search tree in secret: nodes, their children, and how an assignment is written in labels. */
import { valueBits } from '../../../shared/privacy/openings.ts'
import type { Mpc } from '../mpc/mpc.ts'
import { add, lengthOf, repeat, shifted, tile, type Labels, type Numbers } from '../mpc/secret.ts'
import { labels } from '../mpc/vector.ts'
import { range } from '../mpc/words.ts'

/**
 * Assignments to the first few variables. How many nodes there are and how deep they lie is known to the
 * holders. Nothing else is.
 */
export interface Nodes {
  /** Lower bounds on any whole assignment below each node. At a leaf, the last is its cost. */
  bounds: Numbers[]
  /** Their values, packed into as few labels as hold them. */
  path: Labels[]
}

/** A table with a column for each value of one variable, and a row for each choice of some earlier ones. */
export interface Factor {
  /** A row's index has the bits of their values side by side, the first one's highest. */
  earlier: number[]
  table: Numbers
}

/** What a node costs: the root's cost, and for each variable its own table and its factors. */
export interface Terms {
  sizes: number[]
  root: Numbers
  unary: Numbers[]
  factorsOf: (variable: number) => Factor[]
}

/** What must be added to those costs, at least: it may be negative above the leaves. Only with prices. */
export type Slack = Pick<Terms, 'root' | 'unary'>

/** Where a variable's value stands among a node's labels. */
interface Field {
  label: number
  shift: number
  bits: number
}

export const countOf = ({ bounds }: Nodes): number => lengthOf(bounds[0])

export class Tree {
  readonly sizes: number[]
  private readonly fields: Field[] = []

  constructor(
    readonly mpc: Mpc,
    readonly terms: Terms,
    private readonly slack?: Slack,
  ) {
    this.sizes = terms.sizes
    let label = 0
    let shift = 0
    for (const bits of this.sizes.map(valueBits)) {
      if (shift + bits > 32) {
        label++
        shift = 0
      }
      this.fields.push({ label, shift, bits })
      shift += bits
    }
  }

  /** The node with nothing assigned. */
  root(): Nodes {
    const { terms, slack } = this
    return { bounds: slack ? [terms.root, add(terms.root, slack.root)] : [terms.root], path: [] }
  }

  /** Each node with each value of the variable after its last. */
  async children(nodes: Nodes, variable: number): Promise<Nodes> {
    const { mpc, terms, slack } = this
    const { bounds, path } = nodes
    const count = countOf(nodes)
    const size = this.sizes[variable]
    let added = tile(terms.unary[variable], count)
    const lookups = terms.factorsOf(variable).map(({ earlier, table }) => ({
      table,
      index: this.rowOf(path, earlier),
    }))
    if (lookups.length > 0) added = add(added, await mpc.lookup(lookups, size))
    const childBounds = bounds.map((bound) => add(repeat(bound, size), added))
    if (slack && bounds.length > 1) childBounds[1] = add(childBounds[1], tile(slack.unary[variable], count))

    const { label, shift, bits } = this.fields[variable]
    const values = tile(shifted(mpc.constant(labels(range(size), bits)), shift, shift + bits), count)
    const childPath = path.slice(0, label).map((column) => repeat(column, size))
    childPath.push(shift === 0 ? values : add(values, repeat(shifted(path[label], 0, shift + bits), size)))
    return { bounds: childBounds, path: childPath }
  }

  valuesOf(path: Labels[]): Labels[] {
    return this.sizes.map((_, variable) => this.rowOf(path, [variable]))
  }

  private rowOf(path: Labels[], variables: number[]): Labels {
    const fields = variables.map((variable) => this.fields[variable])
    const width = fields.reduce((sum, { bits }) => sum + bits, 0)
    let below = width
    return fields
      .map(({ label, shift, bits }) => shifted(shifted(path[label], -shift, bits), (below -= bits), width))
      .reduce(add)
  }
}
