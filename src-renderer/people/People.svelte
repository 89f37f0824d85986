<!-- @component Who has answered. -->
<script lang="ts">
  import { count } from '../../shared/words/dates.ts'
  import { guestsOf } from '../../shared/mail/addressees.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import WriteTo from '../mail/WriteTo.svelte'
  import { editPlan } from '../plan/actions.ts'
  import { draftOf } from '../editor/start.ts'
  import { Plus } from '../ui/icons.ts'
  import Section from '../ui/Section.svelte'
  import AddPerson from './AddPerson.svelte'
  import Person from './Person.svelte'

  const { view, plan }: { view: PlanView; plan: ResolvedPlan } = $props()
  const app = getApp()
  // One's own answer counts here only once the plan has it.
  const seats = $derived(
    view.seats.map((seat) =>
      seat.id === view.me && !view.board.reached && view.stay === 'unsent'
        ? { ...seat, accepted: false }
        : seat,
    ),
  )
  const known = $derived(seats.filter(({ hidden }) => !hidden))
  const strangers = $derived(view.seats.length - known.length)
  const answered = $derived(seats.filter(({ accepted }) => accepted).length)
  const source = $derived(view.phase === 'solving' ? undefined : view.hosting?.source)
  /** With drafts, Tacit cannot know whether the invitations have gone out. */
  const isKnownToGuests = $derived(
    !view.hosting?.mail.automatic ||
      view.hosting.mail.letters.length > 0 ||
      guestsOf(view).some(({ joined }) => joined),
  )
  let adding = $state(false)

  /** Among several meetings, who attends which takes the whole form. */
  function add(): void {
    if (source && draftOf(source, view.me).template === 'several') editPlan(app, view)
    else adding = true
  }
</script>

<Section
  heading="People"
  note={strangers > 0
    ? undefined
    : `${answered} of ${known.length} ${answered === 1 ? 'has' : 'have'} answered.`}
>
  <ul class="ruled">
    {#each known as seat (seat.id)}<li><Person {view} {plan} {seat} /></li>{/each}
    {#if strangers > 0}<li class="muted">And {count(strangers, 'other guest')}.</li>{/if}
  </ul>
  {#if source && view.hosting}
    <div class="row">
      <button onclick={add}><Plus /> Add someone</button>
      {#if isKnownToGuests && !view.result}<WriteTo
          kind="reminder"
          {view}
          {plan}
          hosting={view.hosting}
        />{/if}
    </div>
  {/if}
</Section>
{#if adding && source}<AddPerson {view} {source} onclose={() => (adding = false)} />{/if}
