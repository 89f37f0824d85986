<script lang="ts">
  import { tick } from 'svelte'
  import type { PlanView } from '../../shared/views.ts'
  import type { Answers } from '../answers/answers.svelte.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { Check } from '../ui/icons.ts'

  interface Props {
    view: PlanView
    answers: Answers
    /** The calendar warnings that the user has ticked off. */
    seen: string
    primary: boolean
  }
  const { view, answers, seen, primary }: Props = $props()
  const app = getApp()
  let working = $state(false)

  async function accept(): Promise<void> {
    // The terms on view at the click, and no later ones.
    const { id, terms = '' } = view
    await answers.saved()
    // A calendar file may have changed since it was last read.
    await answers.read()
    if (answers.unreadable) throw new Error(answers.unreadable)
    if (answers.warnings && answers.warnings !== seen) {
      await tick()
      document.querySelector<HTMLElement>('#warnings-seen input')?.focus()
      throw new Error('Read the warnings about your calendars, and tick the box.')
    }
    await app.api.call('accept', { id, terms })
  }

  async function press({ detail }: MouseEvent): Promise<void> {
    // “Continue” stood in this very place, and a double click on it is no consent.
    if (working || detail > 1) return
    working = true
    await app.attempt(accept)
    working = false
  }
</script>

<button class="large" class:primary aria-busy={working} onclick={press}><Check /> Accept</button>
