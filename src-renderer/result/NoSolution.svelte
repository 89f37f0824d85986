<!-- @component No schedule suits everyone: the nearest one, and each person's way forward. -->
<script lang="ts">
  import { answersOf } from '../../shared/answers/answers.ts'
  import { count } from '../../shared/words/dates.ts'
  import { organiserName } from '../../shared/words/people.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView, Result } from '../../shared/api/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import { obstacles } from '../answers/obstacles.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { withAnotherWeek, wideningMayHelp } from '../editor/widen.ts'
  import { editPlan, searchExactly } from '../plan/actions.ts'
  import { clashText } from './clash.ts'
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
  const { nearest = [], suiting = [], proven, finished } = $derived(result)
  const stopped = $derived(!proven && !finished)
  const source = $derived(view.hosting?.source)
  const clashing = $derived(nearest.some(({ clash, suitsAll }) => clash && !suitsAll))
  const mayDecline = $derived(
    clashing ||
      (source &&
        nearest.some(
          ({ id, suitsAll }) =>
            !suitsAll && plan.meetings.some((each) => each.id === id && each.required.includes(view.me)),
        )),
  )
  const own = $derived(
    obstacles(plan, view.me, answersOf(plan, view.me, answers.preferences, answers.availability), app.now),
  )
  const widen = $derived(source && !stopped && wideningMayHelp(source, view.me, answers.preferences))
  /** For an organiser, the meetings that they do not attend. */
  const unseen = $derived(
    result.suiting
      ? plan.meetings.filter(
          ({ id }) => !nearest.some((each) => each.id === id) && !result.dropped?.includes(id),
        )
      : [],
  )

  const heading = $derived.by(() => {
    if (stopped) return 'Stopped before a time was found'
    if (suiting.length > 0) return 'Not every meeting has a time'
    if (view.earlier && proven) return 'No other time suits everyone'
    return proven ? 'No time suits everyone' : 'No schedule was found'
  })
  const advice = $derived.by(() => {
    if (nearest.length > 0 && nearest.every(({ suitsAll }) => suitsAll) && !source)
      return `This suits everyone in it, but another meeting of the plan has no time. It is not booked until ${organiserName(view)} confirms it.`
    if (nearest.length > 0)
      return `This comes nearest. It is only a proposal.${clashing ? '' : ' Whoever it does not suit is asked if they can make it after all.'}`
    return source
      ? 'All answers are kept. Change the plan, or open up some of your own times.'
      : `All answers are kept. Open up some of your times, or wait for ${organiserName(view)} to change the plan.`
  })
  const send = (command: 'relent' | 'decline' | 'confirmNearest' | 'runAgain'): unknown =>
    app.send(command, { id: view.id })
</script>

{#snippet verdict(suitsAll: boolean)}
  <span class="pill tone-{suitsAll ? 'good' : 'caution'}">
    {suitsAll ? 'Suits everyone' : 'Does not suit everyone'}
  </span>
{/snippet}

<section class="card stack" aria-labelledby="no-solution">
  <div>
    <h2 id="no-solution">{heading}</h2>
    {#if finished}<p class="muted">
        The search did not try every schedule, so one may still suit everyone.
      </p>{/if}
    <p class="muted">{advice}</p>
  </div>
  {#if nearest.length + unseen.length > 0}
    <ul aria-label="The nearest times">
      {#each nearest as meeting (meeting.id)}
        <li>
          <MeetingCard {view} {plan} {meeting} zone={answers.zone} proposed>
            <p class="row verdict">
              {@render verdict(meeting.suitsAll)}
              {#if meeting.clash}<span class="warning small">
                  {clashText(plan, answers.preferences, answers.availability, [meeting.start, meeting.end])}
                </span>{/if}
            </p>
          </MeetingCard>
        </li>
      {/each}
      {#each unseen as { id, title } (id)}
        <li class="row spread">
          <h3><bdi>{title}</bdi></h3>
          {@render verdict(suiting.includes(id))}
        </li>
      {/each}
    </ul>
  {/if}
  {#each own as obstacle (obstacle)}<p class="warning small">{obstacle}</p>{/each}
  <div class="row">
    {#if clashing}<button class="primary" onclick={() => send('relent')}>I can make it after all</button>{/if}
    {#if mayDecline}<button onclick={() => send('decline')}>No, try another</button>{/if}
    {#if suiting.length > 0}
      <button class:primary={!clashing} onclick={() => send('confirmNearest')}>
        Confirm the {suiting.length === 1
          ? 'meeting that works'
          : `${count(suiting.length, 'meeting')} that work`}
      </button>
    {/if}
    {#if source && stopped}<button class="primary" onclick={() => send('runAgain')}>Search again</button>{/if}
    {#if source && finished}<button onclick={() => searchExactly(app, view)}>
        Use the exact search
      </button>{/if}
    {#if source && widen}<button onclick={() => editPlan(app, view, withAnotherWeek(source))}>
        Offer another week
      </button>{/if}
    {#if source}<button onclick={() => editPlan(app, view)}>Change the plan</button>{/if}
    {#if onchange}<button onclick={onchange}>Open up my times</button>{/if}
  </div>
</section>

<style>
  section {
    gap: 18px;
    padding: clamp(18px, 3vw, 36px);
  }

  h2 {
    font-size: clamp(1.6rem, 2.6vw, 2rem);
    font-weight: 400;
  }

  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr));
    gap: 18px 32px;
  }

  .verdict {
    margin-top: 6px;
  }
</style>
