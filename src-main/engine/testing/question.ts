/** The plan that a call asks to be solved. It is worked out apart from the product's `reducedPlan`, which it judges. */
export function questionOf(call, plan) {
  const counts = (id: string) => call.counted.some((each) => each.id === id)
  const meetings = plan.meetings
    .filter(({ id }) => call.meetings.some((each) => each.id === id))
    .map((each) => ({
      ...each,
      required: each.required.filter(counts),
      optional: each.optional.filter(counts),
    }))
  return { ...plan, meetings, participants: plan.participants.filter(({ id }) => counts(id)) }
}
