/** Why an input is wrong, for code that words it in its own way or offers a remedy. The message is never parsed. */
export type Reason =
  /** The seat is another device's, and one may ask for it as a new device. */
  | { code: 'seat-taken' }
  | { code: 'hours-reversed' }
  | { code: 'no-weekday'; from: string; to: string }
  | { code: 'span-too-long' }
  /** `meeting` and `rule` are indices in the plan. */
  | { code: 'too-many-starts'; meeting: number }
  | { code: 'meeting-too-long'; meeting: number; minutes: number }
  | { code: 'too-many-cells' }
  | { code: 'meetings-overlap' }
  | { code: 'rule-unmet'; rule: number; text: string }
  | { code: 'holders-out-of-range'; most: number }
  | { code: 'holders-need-first' }
  | { code: 'two-meetings-in-psyncbb'; name: string }
  | { code: 'series-past-period'; days: number }
  | { code: 'series-too-long' }
  | { code: 'series-too-close'; first: string; second: string; clockChange: boolean }

/** Something the user gave is wrong. The message names the source, the field and the cause. */
export class InputError extends Error {
  override readonly name = 'InputError'
  readonly reason?: Reason

  constructor(message: string, options?: ErrorOptions & { reason?: Reason }) {
    super(message, options)
    this.reason = options?.reason
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
