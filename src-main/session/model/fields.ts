/** Fields that a session's schemas have in common. */
import * as z from 'zod'
import { LIMITS } from '../../../shared/limits.ts'

export { peerSchema, tokenSchema } from '../../board/charter.ts'

export const digestSchema = z.string().regex(/^[0-9a-f]{64}$/)

export const countSchema = z
  .int()
  .min(0)
  .max(2 ** 48)

export const perSeat = <T extends z.ZodType>(each: T): z.ZodArray<T> => z.array(each).max(LIMITS.participants)
