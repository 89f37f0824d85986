<!-- @component Who can learn what, and the button that agrees to it. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { answersOf } from '../../shared/answers.ts'
  import type { ResolvedPlan } from '../../shared/plan.ts'
  import type { PlanView } from '../../shared/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Brief from '../privacy/Brief.svelte'
  import { Send, TriangleAlert } from '../ui/icons.ts'
  import Tick from '../ui/Tick.svelte'
  import type { Answers } from './answers.svelte.ts'
  import { obstacles } from './obstacles.ts'

  interface Props {
    view: PlanView
    plan: ResolvedPlan
    answers: Answers
    onsent: () => void
  }
  const { view, plan, answers, onsent }: Props = $props()
  const app = getApp()
  let working = $state(false)
  let wanted = $state(untrack(() => view.holders.volunteers.includes(view.me)))
  const hold = $derived(view.canHold && wanted)
  const holders = $derived.by(() => {
    const others = view.holders.volunteers.filter((id) => id !== view.me)
    return view.canHold ? { ...view.holders, volunteers: hold ? [...others, view.me] : others } : view.holders
  })

  const inTheWay = (): string[] =>
    obstacles(plan, view.me, answersOf(plan, view.me, answers.preferences, answers.availability), app.now)

  // Not at each stroke: with many meetings it is a search.
  let shown = $state.raw<string[]>([])
  $effect(() => {
    void [plan, answers.preferences, answers.availability]
    const timer = setTimeout(() => (shown = inTheWay()), 150)
    return () => clearTimeout(timer)
  })

  async function send(): Promise<void> {
    // The terms on view at the click, and no later ones.
    const { id, terms = '' } = view
    const keep = view.canHold ? hold : undefined
    // Saved even if unchanged: the working hours that one starts with are an answer too.
    answers.change({})
    if (!(await answers.saved())) return
    // A calendar may have changed since it was last read.
    await answers.read()
    if (answers.missing.length > 0) throw new Error(answers.missing.join('\n'))
    const lines = [...inTheWay(), ...answers.doubts]
    const question = {
      title: 'Send as it is?',
      body: 'Tacit has noticed this:',
      lines,
      action: 'Send anyway',
    }
    if (lines.length > 0 && !(await app.confirm(question))) return
    await app.api.call('accept', { id, terms, hold: keep })
    onsent()
  }

  async function press({ detail }: MouseEvent): Promise<void> {
    // Another button stood in this very place, and a double click on that is no consent.
    if (working || detail > 1) return
    working = true
    await app.attempt(send)
    working = false
  }
</script>

<div class="send">
  <div class="notes" role="status">
    {#each shown as obstacle (obstacle)}
      <p class="fact small warning"><TriangleAlert /> {obstacle}</p>
    {/each}
  </div>
  <Brief {view} {plan} {holders} />
  <div class="act">
    {#if view.takesOpenPlace !== undefined}
      <div class="small">
        <Tick
          label="My app helps to find the time"
          hint={view.takesOpenPlace
            ? 'It must then be online for the result.'
            : 'You may have to open Tacit once more.'}
          bind:checked={
            () => view.takesOpenPlace ?? false, (take) => app.send('setOpenPlace', { id: view.id, take })
          }
        />
      </div>
    {:else if view.canHold}
      <div class="small">
        <Tick
          label="Keep my answers on this device"
          hint={hold ? 'Your app must then be online for the result.' : undefined}
          bind:checked={wanted}
        />
      </div>
    {/if}
    <button class="primary large" aria-busy={working} onclick={press}><Send /> Send</button>
  </div>
</div>

<style>
  .send {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: center;
    gap: 0 24px;
  }

  .notes {
    grid-column: 1 / -1;
  }

  .notes p {
    margin-bottom: 6px;
  }

  .notes :global(.lucide) {
    color: inherit;
  }

  .act {
    display: grid;
    gap: 6px;
    min-width: 140px;
  }

  @media (max-width: 759px) {
    .send {
      grid-template-columns: minmax(0, 1fr);
    }

    .act {
      grid-template-columns: minmax(0, 1fr) auto;
      align-items: center;
      margin-top: 6px;
    }

    .act button {
      grid-column: 2;
    }
  }
</style>
