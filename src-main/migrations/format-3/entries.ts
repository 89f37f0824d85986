/** A board's entries as formats 2 and 3 had them. Their writers signed them, so they are upgraded whenever they are read. */
import * as z from 'zod'
import { renamed } from '../renamed.ts'

export const earlierScope = renamed({ epoch: 'since' })

export const earlierTerms = z
  .looseObject({
    plan: z.looseObject({ protocol: z.string(), holders: z.unknown().optional() }),
    organiser: z.string(),
    holders: z.array(z.string().nullable()),
    dismissed: z.array(renamed({ ticket: 'joinId' })),
  })
  .transform(({ round, epoch, vacancy, verdicts, ...terms }) => {
    const { plan, organiser, trustees } = terms
    const hasOpenPlaces = plan.holders === 'first' && plan.protocol === 'sealed' && !trustees
    return {
      ...terms,
      // Each was a counter that rose with a revision, so none can be mistaken for a later revision.
      since: { results: round, sends: epoch, offers: vacancy },
      lastVerdict: verdicts,
      holders: terms.holders.map((id) => ({
        id: id ?? undefined,
        open: (hasOpenPlaces && id !== organiser) || undefined,
      })),
    }
  })

export const earlierEntry = renamed(
  { ticket: 'joinId', parcels: 'sealedOpenings', proven: 'finished', vacancy: 'since' },
  {
    terms: earlierTerms.optional(),
    sent: z.looseObject({ scope: earlierScope }).optional(),
    call: renamed({ round: 'since', weighsHardships: null }).optional(),
  },
)

/** In these, format 3 wrote what format 2 could not read as more JSON after the entry. In the others, what follows is sealed. */
const CONTINUED = ['status', 'claim', 'verdict', 'terms']

/** Throws if the entry is malformed. */
export function upgradedEntry(written: object, following: Buffer): unknown {
  const { kind } = z.looseObject({ kind: z.string() }).parse(written)
  const more: unknown =
    CONTINUED.includes(kind) && following.length > 0 ? JSON.parse(following.toString()) : {}
  return earlierEntry.parse({ ...written, ...(more as object), kind })
}
