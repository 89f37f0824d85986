/** What P-SyncBB and its baselines have in common: how a CPA travels, and how the search begins and ends. */
import type { Costs, Problem } from '../../../shared/answers/problem.ts'
import type { Channel } from '../channel.ts'
import type { Outcome, SolveOptions } from '../solver.ts'
import { agentsOf, freedom, type Agent } from './agents.ts'
import { shareConstraints, type Choice, type Choices } from './constraints.ts'
import { Progress } from './progress.ts'
import { MSG, Wire } from './wire.ts'

/** Line numbers are Algorithm 1's. */
export abstract class Search {
  protected readonly wire: Wire
  protected readonly k: number
  protected readonly n: number
  protected readonly C: number
  protected readonly progress: Progress
  /** A_n's BestSolution. */
  protected best: number[] | undefined
  protected comparisons = 0
  /** How many numbers travel in the clear with each message. Only SyncBB encloses any. */
  protected readonly enclosed = { withCpa: 0, withBacktrack: 0 }
  private readonly agents: Agent[]

  constructor(
    channel: Channel,
    private readonly problem: Problem,
    private readonly options: SolveOptions = {},
  ) {
    this.agents = agentsOf(problem)
    this.wire = new Wire(channel)
    this.k = this.wire.self
    this.n = this.wire.n
    this.C = problem.bound
    this.progress = new Progress(freedom(this.agents), options.onProgress)
  }

  /** Tries the choices in order, and returns when it is time to backtrack: false if a stop cut that short. */
  protected abstract assignCpa(cpa: number[], choices: Choice[], enclosed: number[]): Promise<boolean>

  protected encloseWithBacktrack(): number[] {
    return []
  }

  async run(own: Costs): Promise<Outcome> {
    const choices = await shareConstraints(this.wire, this.problem, this.agents, own)
    const proven = await (this.k === 1 ? this.lead(choices) : this.follow(choices))
    // Line 38. Passed down the order, so that an agent without a CPA has only one other to listen to.
    if (this.k < this.n) await this.wire.sendFlag(this.k + 1, MSG.TERMINATE, this.k + 1, proven)
    const value = await this.ownValue()
    const { variable } = this.agents[this.k - 1]
    const values = this.problem.variables.map((_, at) => (at === variable ? value : undefined))
    if (proven) this.options.onProgress?.(1)
    return { ...(value !== undefined && { values }), proven, comparisons: this.comparisons }
  }

  /** Whoever holds the CPA decides, so all agree on where a stopped search ends. */
  protected async stopped(): Promise<boolean> {
    await this.wire.breathe()
    return this.options.stop?.aborted ?? false
  }

  /** Lines 35 and 36. */
  protected sendCpa(cpa: number[], value: number, enclosed: number[] = []): Promise<void> {
    const extended = [...cpa, value]
    this.progress.see(extended)
    return this.wire.sendWords(this.k + 1, MSG.CPA, this.k + 1, [...extended, ...enclosed])
  }

  /** Line 10. Not complete if the search was stopped further down. */
  protected async receiveBacktrack(): Promise<{ complete: boolean; enclosed: number[] }> {
    const { wire, k } = this
    const [flag, ...enclosed] = await wire.receiveWords(k + 1, MSG.BACKTRACK, k + 1, [
      1 + this.enclosed.withBacktrack,
    ])
    if (flag > 1) throw wire.fault(k + 1, 'sent a number out of range')
    return { complete: flag === 1, enclosed }
  }

  /** Line 4. A_1 does not order its values, unless it is A_n as well. */
  private lead(choices: Choices): Promise<boolean> {
    return this.assignCpa([], this.n === 1 ? cheapestFirst(choices([])) : choices([]), [])
  }

  private async follow(choices: Choices): Promise<boolean> {
    const { wire, k } = this
    while ((await wire.peek(k - 1)).id !== MSG.TERMINATE.id) {
      const { cpa, enclosed } = await this.receiveCpa() // Line 5
      const complete = await this.assignCpa(cpa, cheapestFirst(choices(cpa)), enclosed) // Lines 6 to 9
      await wire.sendWords(k - 1, MSG.BACKTRACK, k, [Number(complete), ...this.encloseWithBacktrack()]) // Line 41
    }
    return wire.receiveFlag(k - 1, MSG.TERMINATE, k)
  }

  private async receiveCpa(): Promise<{ cpa: number[]; enclosed: number[] }> {
    const { wire, k, agents } = this
    const cpa = await wire.receiveWords(k - 1, MSG.CPA, k, [k - 1 + this.enclosed.withCpa])
    const enclosed = cpa.splice(k - 1)
    if (cpa.some((value, at) => value >= agents[at].size || value !== cpa[agents[at].leader - 1]))
      throw wire.fault(k - 1, 'sent an impossible assignment')
    this.progress.see(cpa)
    return { cpa, enclosed }
  }

  /** A_n tells each agent its own value and no more: sent as value + 1, or 0 if there is no solution. */
  private async ownValue(): Promise<number | undefined> {
    const { wire, k, n, best } = this
    if (k === n) {
      for (let i = 1; i < n; i++) await wire.send(i, MSG.RESULT, n, BigInt(best ? best[i - 1] + 1 : 0))
      return best?.[n - 1]
    }
    const result = await wire.receive(n, MSG.RESULT, n, BigInt(this.agents[k - 1].size + 1))
    return result === 0n ? undefined : Number(result) - 1
  }
}

function cheapestFirst(choices: Choice[]): Choice[] {
  return choices.sort((a, b) => a.x - b.x)
}
