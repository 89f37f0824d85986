<!-- @component The agreed times. They stay on show, as `view.earlier`, until others are agreed. -->
<script lang="ts">
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView, Result, ScheduledMeeting } from '../../shared/api/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import { unmetWishes } from '../answers/unmet.ts'
  import { getApp } from '../app/state.svelte.ts'
  import AddToCalendar from '../calendars/AddToCalendar.svelte'
  import { providerPages } from '../calendars/pages.ts'
  import TellOthers from '../mail/TellOthers.svelte'
  import { mailedText } from '../mail/words.ts'
  import WriteTo from '../mail/WriteTo.svelte'
  import { searchExactly, withdraw } from '../plan/actions.ts'
  import Empty from '../ui/Empty.svelte'
  import Menu from '../ui/Menu.svelte'
  import Afterwards from './Afterwards.svelte'
  import { absenceText, changeText, notesOf, overText, whySought } from './changes.ts'
  import Month from './Month.svelte'
  import MeetingCard from './MeetingCard.svelte'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    result: Result
    answers: Answers
    onchange?: () => void
  }
  const { view, plan, result, answers, onchange }: Props = $props()
  const app = getApp()
  const zone = $derived(answers.zone)
  const current = $derived(view.result?.status === 'scheduled')
  const [only] = $derived(result.meetings.length === 1 ? result.meetings : [])
  const over = $derived(overText(plan, result, app.now))
  const withdrawn = $derived(view.seats.some(({ id, withdrawn }) => id === view.me && withdrawn))
  const mailed = $derived(mailedText(view))
  const notes = $derived(current ? notesOf(view, plan, result) : [])
  const unmet = $derived(
    current
      ? unmetWishes(
          plan,
          view.me,
          answers.preferences,
          answers.availability,
          result.meetings.filter(({ observed }) => !observed),
        )
      : [],
  )

  const CANNOT = 'I can’t make it any more'
  const actionsOn = (meeting: ScheduledMeeting) => [
    ...(mailed ? [] : providerPages(app, view.id, plan, meeting)),
    ...(current && !meeting.observed
      ? [{ label: CANNOT, run: () => withdraw(app, view, meeting), danger: true }]
      : []),
  ]
</script>

{#snippet exactSearch()}
  {#if view.hosting && result.finished}
    <button class="link" onclick={() => searchExactly(app, view)}>Use the exact search</button>
  {/if}
{/snippet}

{#if current && !over}<Afterwards {view} {result} />{/if}
{#if result.meetings.length > 0}
  <div class="card schedule">
    <div class="stack">
      <div>
        <h2>{over ?? (current ? 'It’s agreed' : 'Still agreed')}</h2>
        {#if !current && !over}<p class="muted">
            {whySought(view)} This stands until another time is agreed.
          </p>{/if}
      </div>
      <ul class="ruled" aria-label="Your meetings">
        {#each result.meetings as meeting (meeting.id)}
          {@const change = current && changeText(view.replaced, meeting, zone)}
          <li>
            <MeetingCard {view} {plan} {meeting} {zone}>
              {#if change}<p class="small" class:warning={change.moved}>{change.text}</p>{/if}
              {#if meeting.clash}
                <p class="warning small">You are optional here, and this time does not work for you.</p>
              {/if}
              {#snippet aside()}
                {#if !only && !over && actionsOn(meeting).length > 0}<Menu
                    label="More about {meeting.title}"
                    items={actionsOn(meeting)}
                  />{/if}
              {/snippet}
            </MeetingCard>
          </li>
        {/each}
      </ul>
      {#if notes.length > 0}
        <div class="muted">
          {#each notes as note (note)}<p>{note}</p>{/each}
          {@render exactSearch()}
        </div>
      {/if}
      {#if !over && !withdrawn}
        <AddToCalendar {view} {mailed} pages={only ? providerPages(app, view.id, plan, only) : []} />
      {/if}
      {#if view.hosting && current && !over}<TellOthers {view} {plan} hosting={view.hosting} />{/if}
      {#if unmet.length > 0}
        <section class="stack tight small" aria-labelledby="unmet">
          <h3 id="unmet">Where you gave way</h3>
          <ul class="bullets muted">
            {#each unmet as line, index (index)}<li>{line}</li>{/each}
          </ul>
        </section>
      {/if}
      {#if only && !only.observed && current && !withdrawn && !over}
        <div><button class="link small" onclick={() => withdraw(app, view, only)}>{CANNOT}</button></div>
      {/if}
    </div>
    {#if current}<Month meetings={result.meetings} repeat={plan.repeat} {zone} />{/if}
  </div>
{:else if current}
  {@const { heading, text } = absenceText(view, plan, result)}
  <Empty {heading} text={[text, ...notes].join(' ')}>
    {#if onchange && !view.sent}<button onclick={onchange}>Give your times all the same</button>{/if}
    {#if view.hosting}<WriteTo kind="result" {view} {plan} hosting={view.hosting} />{/if}
    {@render exactSearch()}
  </Empty>
{/if}

<style>
  .schedule {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr));
    align-items: start;
    gap: 28px 48px;
    padding: clamp(18px, 3.4vw, 44px);
  }

  .schedule > .stack {
    gap: clamp(14px, 2.5vh, 22px);
  }

  h2 {
    color: var(--accent);
    font-size: clamp(1.6rem, 3vw, 2.4rem);
    font-weight: 400;
  }
</style>
