/** What the organiser can do about a plan that waits, in the flags of `tacit resume`. */
import type { PlanView, SeatView } from '../../../shared/api/views.ts'

const command = (home: string | undefined, flags: string): string => `tacit resume --home ${home} ${flags}`

/** For one whose app the plan needs, and does not see. */
export function adviceOnAbsence(
  view: PlanView,
  { id, name }: SeatView,
  home: string | undefined,
): string | undefined {
  if (!view.hosting || home === undefined || id === view.me) return undefined
  if (view.plan?.protocol === 'sealed' && view.holders.ids.includes(id))
    return `If ${name} does not come back, use another app: ${command(home, `--replace-holder ${id}`)}`
  if (view.hosting.canGoAhead) return `To go on without ${name}: ${command(home, '--go-ahead')}`
  return `To give the seat to someone else: ${command(home, `--remove ${id}`)}`
}

export function adviceOnWait(view: PlanView, home: string | undefined): string[] {
  const awaited = view.seats.filter(
    ({ id, joined, online }) => view.waitsFor?.who.includes(id) && joined && !online,
  )
  return awaited.flatMap((seat) => adviceOnAbsence(view, seat, home) ?? [])
}

/** Each of these stands until the organiser has seen to it. */
export function asksOfOrganiser(view: PlanView, home: string | undefined): string[] {
  const { hosting, seats, me } = view
  if (!hosting || home === undefined) return []
  const isTrusteeStuck = view.warningDetails.some(({ code }) => code === 'trustee')
  const hasTrusteeEnded = view.holders.trustees !== undefined && view.problem?.kind === 'fault' && view.sent
  return [
    ...(hasTrusteeEnded ? [`For another try: ${command(home, '--again')}`] : []),
    ...(isTrusteeStuck || hasTrusteeEnded
      ? [`To change the trustees: ${command(home, '--trustee LINK')}, or --no-trustee`]
      : []),
    ...hosting.requests
      .filter(({ newDevice }) => newDevice)
      .map(
        ({ name, seat }) =>
          `${name} asks to go on as ${seat} on a new device. If you know that it is theirs: ${command(home, `--admit ${seat}`)}`,
      ),
    ...seats
      .filter(({ id, withdrawn }) => withdrawn && id !== me && view.result)
      .map(
        ({ name }) =>
          `${name} can no longer make the agreed time. To find another: ${command(home, '--again')}`,
      ),
  ]
}
