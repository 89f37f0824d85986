/**
 * Who must give way when a resource runs short. It is never simply whoever came last, since a flood would then keep
 * everyone out: it is the largest holding, in the plan that holds most, at the address that holds most.
 */
import { isIPv6 } from '@chainsafe/is-ip'

export interface Holding {
  amount: number
  /** As `sourceOf` gives it. */
  source: string
  /** The plans whose tickets it was let in by. It counts in full for each. */
  plans?: Iterable<string>
}

/** The most that one plan's people may hold, those at one address, and all together. */
export interface Shares {
  plan: number
  address: number
  all: number
}

const totalOf = (holdings: Holding[]): number => holdings.reduce((sum, { amount }) => sum + amount, 0)

/** The group that holds most. Of equals, the first. */
function heaviest<H extends Holding>(holdings: H[], keysOf: (holding: H) => Iterable<string>): H[] {
  const groups = new Map<string, H[]>()
  for (const holding of holdings)
    for (const key of keysOf(holding)) {
      const group = groups.get(key) ?? []
      group.push(holding)
      groups.set(key, group)
    }
  return [...groups.values()].reduce((most, group) => (totalOf(group) > totalOf(most) ? group : most), [])
}

const bySource = ({ source }: Holding): string[] => [source]
const byPlan = ({ plans = [] }: Holding): Iterable<string> => plans

/** Of equals, the first. There must be at least one. */
export function greediest<H extends Holding>(holdings: H[]): H {
  const atSource = heaviest(holdings, bySource)
  const inPlan = heaviest(atSource, (holding) => {
    const plans = [...byPlan(holding)]
    return plans.length > 0 ? plans : ['']
  })
  return inPlan.reduce((most, holding) => (holding.amount > most.amount ? holding : most))
}

/** The holding that must go, if any share is exceeded. */
export function overShare<H extends Holding>(holdings: H[], shares: Shares): H | undefined {
  const total = totalOf(holdings)
  const inPlan = total > shares.plan ? heaviest(holdings, byPlan) : []
  if (totalOf(inPlan) > shares.plan) return greediest(inPlan)
  const isOver =
    total > shares.all || (total > shares.address && totalOf(heaviest(holdings, bySource)) > shares.address)
  return isOver ? greediest(holdings) : undefined
}

/** What counts as one address. Anyone with IPv6 has a whole /64. */
export function sourceOf(ip: string): string {
  if (!isIPv6(ip)) return ip
  const [, mapped] = /^::ffff:([\d.]+)$/i.exec(ip) ?? []
  if (mapped) return mapped
  const [left, right = []] = ip.split('::').map((half) => half.split(':').filter(Boolean))
  const groups = [...left, ...Array<string>(Math.max(0, 8 - left.length - right.length)).fill('0'), ...right]
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16))
    .join(':')
}
