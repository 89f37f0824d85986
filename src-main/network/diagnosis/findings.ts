/** What a step of a diagnosis can find. */
import type { ConnectionStep } from '../../../shared/api/connection.ts'

export type Finding = Omit<ConnectionStep, 'step'>
export type Findings = Partial<Record<ConnectionStep['step'], Finding>>

export const OPERATOR = 'whoever runs the relay'

export const ok = (detail: string): Finding => ({ state: 'ok', detail })
export const skipped = (detail: string): Finding => ({ state: 'skipped', detail })
export const warning = (detail: string, remedy: string): Finding => ({ state: 'warning', detail, remedy })
export const failed = (detail: string, remedy: string): Finding => ({ state: 'failed', detail, remedy })
