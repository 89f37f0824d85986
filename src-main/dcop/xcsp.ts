/** Reads XCSP 2.1 in FRODO's table form. What cannot be read exactly is refused. */
import { InputError } from '../../shared/errors.ts'
import { LIMITS } from '../../shared/limits.ts'
import { readXmlFile, type Element } from '../../shared/xml.ts'
import { readCost, readDomain, tokensOf } from './notation.ts'
import { readRelation, type Relation } from './relation.ts'

export const XCSP_BYTES = 20 * 1024 * 1024

export interface Instance {
  variables: { name: string; agent: string; values: number[] }[]
  constraints: Constraint[]
  /** -1 where the file maximizes. Costs here are the file's times this, so lower is always better. */
  sign: number
  /** A total this high is no solution. */
  ceiling: number
  warnings: string[]
}

export interface Constraint {
  name: string
  /** Its owner, where the file names one. */
  agent: string | undefined
  /** One or two variables, in rising order. */
  scope: number[]
  /** Laid out as in a PairTable. Infinity rules a tuple out. */
  costs: Float64Array
}

/** Messages name the field and the cause. The caller adds the file. */
export function readXcsp(bytes: Uint8Array): Instance {
  const root = readXmlFile(bytes)
  if (root.name !== 'instance') throw new InputError(`<${root.name}>: an XCSP file begins with <instance>`)
  if (root.attributes.get('format')?.toUpperCase() === 'XCSP3')
    throw new InputError('instance, format: this is XCSP3, and only XCSP 2.1 is read')
  for (const { name, children } of root.children)
    if (['probabilities', 'quantification'].includes(name) && children.length > 0)
      throw new InputError(`<${name}>: only plain optimization problems are read`)
  const settings = (section: string): Map<string, string> | undefined =>
    root.children.find(({ name }) => name === section)?.attributes
  for (const section of ['domains', 'variables', 'constraints'])
    if (!settings(section)) throw new InputError(`<${section}>: this section is missing`)

  const direction = settings('presentation')
  const maximize = (direction?.get('maximize') ?? direction?.get('maximise') ?? 'false').toLowerCase()
  if (!/^(true|false|1|0)$/.test(maximize))
    throw new InputError('presentation, maximize: it must be true or false')
  const sign = maximize === 'true' || maximize === '1' ? -1 : 1
  const ceiling = readCost(
    settings('constraints')?.get('maximalcost') ?? 'infinity',
    'constraints, maximalCost',
  )
  if (sign < 0 && Number.isFinite(ceiling))
    throw new InputError('constraints, maximalCost: it has no meaning in a problem that maximizes')
  const initial = readCost(settings('constraints')?.get('initialcost') ?? '0', 'constraints, initialCost')

  const variables = readVariables(root)
  return {
    variables,
    constraints: readConstraints(root, variables, sign),
    sign,
    ceiling: sign < 0 ? Infinity : ceiling,
    warnings:
      initial === 0 ? [] : [`constraints, initialCost: ${initial} is left out of the cost, as in FRODO`],
  }
}

function readVariables(root: Element): Instance['variables'] {
  const [agents, domains, variables] = ['agent', 'domain', 'variable'].map((kind) => byName(root, kind))
  if (variables.size === 0) throw new InputError('<variables>: there are none')
  if (variables.size > LIMITS.participants)
    throw new InputError(`<variables>: there are ${variables.size}, past the limit of ${LIMITS.participants}`)
  return [...variables].map(([name, variable]) => {
    if (variable.attributes.get('type')?.toLowerCase() === 'random')
      throw new InputError(`variable "${name}", type: random variables are not read`)
    const domain = required(variable, 'domain')
    const values = readDomain(
      declared(domains, 'domain', domain, `variable "${name}", domain`).text,
      `domain "${domain}"`,
    )
    return { name, agent: ownerOf(variable, agents) ?? name, values }
  })
}

function readConstraints(root: Element, variables: Instance['variables'], sign: number): Constraint[] {
  const [agents, relations, constraints] = ['agent', 'relation', 'constraint'].map((kind) =>
    byName(root, kind),
  )
  const positions = new Map(variables.map(({ name }, at) => [name, at]))
  const read = new Map<string, Relation>()
  let cells = 0
  const checked = [...constraints].map(([name, constraint]) => {
    const field = `constraint "${name}"`
    const given = tokensOf(required(constraint, 'scope')).map((word) =>
      declared(positions, 'variable', word, `${field}, scope`),
    )
    if (given.length > 2)
      throw new InputError(
        `${field}, scope: it has arity ${given.length}, and only unary and binary constraints are read`,
      )
    const reference = required(constraint, 'reference')
    const element = relations.get(reference)
    if (!element)
      throw new InputError(
        `${field}, reference: there is no relation "${reference}". Predicates, functions and global constraints are not read`,
      )
    for (const each of [constraint, element]) {
      const arity = each.attributes.get('arity') ?? given.length
      if (Number(arity) !== given.length)
        throw new InputError(
          `${fieldOf(each)}, arity: it is ${arity}, but the scope of "${name}" has ${given.length}`,
        )
    }
    const relation = read.get(reference) ?? readRelation(element, given.length, sign)
    read.set(reference, relation)

    const scope = [...new Set(given)].sort((a, b) => a - b)
    const [rows, columns = [0]] = scope.map((at) => variables[at].values)
    cells += rows.length * columns.length
    if (cells > LIMITS.pairCells)
      throw new InputError(
        `${field}: the tables so far have more than the limit of ${LIMITS.pairCells} cells`,
      )
    const costAt = (cell: number): number => {
      const row = rows[Math.floor(cell / columns.length)]
      const column = columns[cell % columns.length]
      return relation(given.map((at) => (at === scope[0] ? row : column)))
    }
    return { name, agent: ownerOf(constraint, agents), scope, length: rows.length * columns.length, costAt }
  })
  // Only now, so that a file past a limit is refused at once.
  return checked.map(({ length, costAt, ...rest }) => ({
    ...rest,
    costs: new Float64Array(length).map((_, cell) => costAt(cell)),
  }))
}

/** All of one kind, from the section named after it. The stated counts are often wrong, and are not used. */
function byName(root: Element, kind: string): Map<string, Element> {
  const found = new Map<string, Element>()
  for (const element of root.children.flatMap(({ name, children }) =>
    name === `${kind}s` ? children : [],
  )) {
    if (element.name !== kind)
      throw new InputError(`<${kind}s>: it may hold only <${kind}>, not <${element.name}>`)
    if (element.children.length > 0 && (kind === 'domain' || kind === 'relation'))
      throw new InputError(
        `${fieldOf(element)}: its values must be plain text, not <${element.children[0].name}>`,
      )
    const name = required(element, 'name')
    if (found.has(name)) throw new InputError(`${fieldOf(element)}, name: it is used twice`)
    found.set(name, element)
  }
  const stray = root.children.find(({ name }) => name === kind)
  if (stray) throw new InputError(`${fieldOf(stray)}: it belongs inside <${kind}s>`)
  return found
}

/** FRODO marks what everyone knows as PUBLIC. */
function ownerOf(element: Element, agents: Map<string, Element>): string | undefined {
  const agent = element.attributes.get('agent')
  if (!agent || (agent === 'PUBLIC' && !agents.has(agent))) return undefined
  if (agents.size > 0) declared(agents, 'agent', agent, `${fieldOf(element)}, agent`)
  return agent
}

function fieldOf({ name, attributes }: Element): string {
  return attributes.get('name') ? `${name} "${attributes.get('name')}"` : `<${name}>`
}

function required(element: Element, attribute: string): string {
  const value = element.attributes.get(attribute)
  if (!value) throw new InputError(`${fieldOf(element)}, ${attribute}: it is missing`)
  return value
}

function declared<T>(known: Map<string, T>, kind: string, name: string, field: string): T {
  const found = known.get(name)
  if (found === undefined) throw new InputError(`${field}: there is no ${kind} "${name}"`)
  return found
}
