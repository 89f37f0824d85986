<!-- @component What one's answer comes to, and how often it may still be used. -->
<script lang="ts">
  import { count } from '../../shared/words/dates.ts'
  import { RESULTS_PER_SEND } from '../../shared/privacy/holders.ts'
  import { attends, type ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import Brief from '../privacy/Brief.svelte'
  import Section from '../ui/Section.svelte'
  import type { Answers } from './answers.svelte.ts'
  import { summarise } from './summary.ts'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    answers: Answers
    /** Absent while the answer cannot be changed. */
    onchange?: () => void
  }
  const { view, plan, answers, onchange }: Props = $props()
  const left = $derived(RESULTS_PER_SEND - view.uses)

  // Meetings with the same possible times, such as a slot each, say the same thing: it is said once.
  const lines = $derived.by(() => {
    const summaries = summarise(plan, view.me, answers.preferences, answers.availability)
    const own = plan.meetings.flatMap((meeting, index) => {
      if (!attends(meeting, view.me)) return []
      const { open, overridden, night } = summaries[index]
      const text = [
        `You can make ${open === 0 ? 'none' : open.toLocaleString('en')} of ${count(meeting.starts.length, 'possible time')}.`,
        night > 0 && `That includes ${night} at night.`,
        overridden > 0 && `At ${overridden} of them, you painted over a busy time.`,
      ]
      return [
        {
          title: meeting.title,
          text: text.filter(Boolean).join(' '),
          odd: open === 0 || overridden + night > 0,
        },
      ]
    })
    return own.every(({ text }) => text === own[0].text)
      ? own.slice(0, 1)
      : own.map((line) => ({ ...line, text: `${line.title}: ${line.text}` }))
  })
</script>

<Section heading="Your answer">
  <div class="stack tight">
    {#if onchange}
      {#each lines as { text, odd }, index (index)}<p class:warning={odd}>{text}</p>{/each}
    {/if}
    {#if view.sent}
      <p>
        {#if left > 0}
          Tacit may look for a time with this answer {left === 1
            ? 'once more'
            : `up to ${left} ${view.uses > 0 ? 'more ' : ''}times`}. After that, it asks you again.
        {:else}
          Before Tacit looks for another time, it asks you again.
        {/if}
      </p>
    {/if}
  </div>
  {#if onchange}<div><button onclick={onchange}>Change my times</button></div>{/if}
  <Brief {view} {plan} holders={view.holders} />
</Section>
