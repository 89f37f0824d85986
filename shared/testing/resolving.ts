/** A small plan, to be changed by a test and resolved. */
import { planSchema } from '../plan/plan.ts'
import { resolvePlan } from '../plan/resolve.ts'

export const meeting = (id, more = {}) => ({ id, minutes: 60, required: ['a'], ...more })

export const resolver =
  ({ times: usual, ...fields }) =>
  ({ times = {}, ...more } = {}) =>
    resolvePlan(
      planSchema.parse({
        version: 1,
        title: 'T',
        participants: [{ id: 'a' }, { id: 'b' }],
        times: times && { ...usual, ...times },
        meetings: [meeting('m')],
        ...fields,
        ...more,
      }),
    )
