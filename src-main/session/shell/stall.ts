/**
 * Notices a run in which everyone is connected and nobody speaks. One party may rightly be idle for a
 * long time, so each tells the others, once a tick, whether it has sent anything and whom it waits for.
 */
import type { MessageOf } from '../model/messages.ts'

export type Pulse = Omit<NonNullable<MessageOf<'ping'>['pulse']>, 'run'>

export class StallWatch {
  private readonly pulses: (Pulse | undefined)[]
  private quietTicks = 0

  constructor(
    private readonly self: number,
    parties: number,
    private readonly limit: number,
  ) {
    this.pulses = new Array<Pulse | undefined>(parties).fill(undefined)
  }

  hear(party: number, pulse: Pulse): void {
    if (pulse.beat > (this.pulses[party]?.beat ?? 0)) this.quietTicks = 0
    this.pulses[party] = pulse
  }

  /** Past the deadline, returns whom the run is waiting for. */
  tick(): number[] | undefined {
    if (++this.quietTicks <= this.limit) return undefined
    const chain = [this.self]
    let next = this.pulses[this.self]?.awaits
    while (typeof next === 'number' && next < this.pulses.length) {
      // Parties that wait for each other: nobody can tell which of them failed to send.
      if (chain.includes(next)) return chain.slice(chain.indexOf(next)).sort((a, b) => a - b)
      chain.push(next)
      next = this.pulses[next]?.awaits
    }
    if (next !== 'anyone' && chain.length > 1) return chain.slice(-1)
    const others = [...this.pulses.keys()].filter((party) => party !== this.self)
    const idle = others.filter((party) => (this.pulses[party]?.awaits ?? 'nobody') === 'nobody')
    return idle.length > 0 ? idle : others
  }
}
