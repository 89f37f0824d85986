<!-- @component Writes a new plan or, given `id`, changes one that is open. -->
<script lang="ts" module>
  import { likelySeat } from '../../shared/words/people.ts'
  import type { Draft } from './draft.ts'

  /** A new plan that was left half written, say for a notification. It is there again on return. */
  let unfinished: Draft | undefined
</script>

<script lang="ts">
  import { untrack } from 'svelte'
  import type { Plan } from '../../shared/plan/plan.ts'
  import { savePlan } from '../app/files.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { TrusteeChoice } from '../trustees/choice.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import { Download } from '../ui/icons.ts'
  import Page from '../ui/Page.svelte'
  import About from './About.svelte'
  import Advanced from './Advanced.svelte'
  import Dates from './Dates.svelte'
  import Deadline from './Deadline.svelte'
  import { planOf } from './finish.ts'
  import { ownAddress } from './known-people.ts'
  import MeetingList from './MeetingList.svelte'
  import People from './People.svelte'
  import { review, type Review } from './review.ts'
  import Rules from './Rules.svelte'
  import { draftOf, newDraft } from './start.ts'
  import Verdict from './Verdict.svelte'
  import WhereGuests, { type Where } from './WhereGuests.svelte'
  import WhoFinds from './WhoFinds.svelte'

  const LOCAL_ONLY = {
    title: 'Make it without a relay?',
    body: 'Guests on other networks cannot answer until you have one.',
    action: 'Make it anyway',
  }

  const props: { source?: Plan; id?: string } = $props()
  const { source, id } = untrack(() => ({ ...props }))
  const app = getApp()
  const user = app.home.profile ?? { name: '' }

  function seatIn({ participants }: Plan): string {
    const seats = participants.map(({ id, name = id, organization = id }) => ({ id, name, organization }))
    return (id && app.plan(id)?.me) || (likelySeat(seats, user) ?? seats[0].id)
  }

  const fresh = (): Draft =>
    newDraft(
      { ...user, email: untrack(() => ownAddress(app.plans)) ?? app.home.profile?.email },
      app.zone,
      untrack(() => app.now),
    )
  let draft = $state(source ? draftOf(source, seatIn(source)) : (unfinished ?? fresh()))
  let resumed = $state(!source && unfinished !== undefined)
  let verdict = $state.raw<Review>()
  /** Faults show in red only once the user has tried to go on. */
  let tried = $state(source !== undefined)
  let working = $state(false)
  let where = $state<Where>()
  // A relay that was set a moment ago may be heard of only after the form has opened.
  const isLocal = $derived(app.home.relays.length === 0)
  const choice = $derived(
    id || isLocal ? undefined : untrack(() => new TrusteeChoice(app.api, app.home.trustees)),
  )
  const holders = id ? app.plan(id)?.holders : undefined
  const present = holders?.trustees && holders
  const hasTrustees = $derived(
    present !== undefined || (draft.protocol === 'sealed' && Boolean(choice?.chosen.length)),
  )

  /** Trustees replace the form's choice of holders. */
  const reviewed = (copy: Draft): Review =>
    review(hasTrustees ? { ...copy, holders: 'first' } : copy, app.now)

  $effect(() => {
    const copy = $state.snapshot(draft)
    void hasTrustees
    if (!source) unfinished = copy.title ? copy : undefined
    const timer = setTimeout(() => (verdict = reviewed(copy)), 150)
    return () => clearTimeout(timer)
  })

  function sound(): Extract<Review, { plan: Plan }> | undefined {
    tried = true
    verdict = reviewed($state.snapshot(draft))
    return verdict.fault === undefined ? verdict : undefined
  }

  function save(): void {
    const plan = sound()?.plan
    if (plan) savePlan(app, plan)
  }

  function startOver(): void {
    draft = fresh()
    resumed = tried = false
  }

  async function create(plan: Plan, as: string): Promise<void> {
    await choice?.settled
    const trustees = hasTrustees ? (choice?.links ?? []) : []
    app.show(
      await app.api.call('createPlan', {
        plan,
        as,
        trustees,
        mail: app.home.mail,
        announce: false,
        autoAdmit: true,
      }),
    )
    if (!source) unfinished = undefined
  }

  function unchanged(plan: Plan, id: string): boolean {
    const { hosting, me = '' } = app.plan(id) ?? {}
    return !!hosting && JSON.stringify(planOf(draftOf(hosting.source, me)).plan) === JSON.stringify(plan)
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault()
    const ready = sound()
    if (!ready || working) return
    const { plan, as, effort } = ready
    if (effort && !(await app.confirm({ title: 'This may take a while', body: effort, action: 'Go ahead' })))
      return
    if (isLocal && where === 'elsewhere' && !(await app.confirm(LOCAL_ONLY))) return
    working = true
    if (!id) await app.attempt(() => create(plan, as))
    // The same plan again would ask everyone to send again.
    else if (unchanged(plan, id) || (await app.send('updatePlan', { id, plan })))
      app.route = { screen: 'plan', id }
    working = false
  }
</script>

<Page title={id ? 'Change the plan' : 'New plan'}>
  {#snippet aside()}
    <div class="row">
      {#if resumed}<button class="quiet" onclick={startOver}>Start over</button>{/if}
      <button class="quiet" onclick={save}><Download /> Save as a file</button>
    </div>
  {/snippet}
  {#if id}
    <Callout tone="good">
      <p>
        A new title, place, note or deadline disturbs nobody, and neither does adding or removing people.
        After any other change, everyone is asked to send again.
      </p>
    </Callout>
  {/if}
  <form id="plan" class="stack" novalidate onsubmit={submit}>
    {#if !id && isLocal}<WhereGuests bind:where />{/if}
    <About bind:draft />
    <People bind:draft chooseMe={source !== undefined && !id} />
    {#if draft.template === 'several'}
      <MeetingList bind:draft />
      <Rules bind:draft />
    {/if}
    {#if draft.times}<Dates bind:draft bind:times={draft.times} />{/if}
    <Deadline bind:draft />
    <Advanced bind:draft {hasTrustees} />
    <WhoFinds {verdict} protocol={draft.protocol} {choice} {present} />
  </form>
  {#snippet footer()}
    <Verdict {verdict} {tried} />
    {#if id}<button class="large" onclick={() => (app.route = { screen: 'plan', id })}>Discard</button>{/if}
    <button class="primary large" form="plan" aria-busy={working}>
      {id ? 'Save changes' : 'Create plan'}
    </button>
  {/snippet}
</Page>
