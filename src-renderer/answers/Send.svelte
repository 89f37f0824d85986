<!-- @component Who can learn what, and the button that agrees to it. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { answersOf } from '../../shared/answers/answers.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { PlanView } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import ByMail from '../mail/ByMail.svelte'
  import { MailForm } from '../mail/form.svelte.ts'
  import Brief from '../privacy/Brief.svelte'
  import Dialog from '../ui/Dialog.svelte'
  import { Send, TriangleAlert } from '../ui/icons.ts'
  import { smallScreen } from '../ui/screen.ts'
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
  let explaining = $state(false)
  let wanted = $state(untrack(() => view.holders.volunteers.includes(view.me)))
  const mailForm = new MailForm(untrack(() => view))
  /** Without an address, no mail could tell this guest the time. */
  const asksAddress = $derived(
    view.mail?.listed === false && mailForm.wanted && (view.mail.automatic || app.page?.durable === false),
  )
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
    await mailForm.save(app, view)
    await app.api.call('accept', { id, terms, hold: keep })
    onsent()
  }

  async function press({ detail }: MouseEvent): Promise<void> {
    // Another button stood in this very spot, and a double click on that is no consent.
    if (working || detail > 1) return
    working = true
    await app.attempt(send)
    working = false
  }
</script>

{#snippet holding()}
  {#if view.takesOpenPlace !== undefined}
    <div class="small">
      <Tick
        label="{app.page ? 'This page' : 'My app'} helps to find the time"
        hint={view.takesOpenPlace
          ? 'It must then be online for the result.'
          : `You may have to open ${app.page ? 'it' : 'Tacit'} once more.`}
        bind:checked={
          () => view.takesOpenPlace ?? false, (take) => app.send('setOpenPlace', { id: view.id, take })
        }
      />
    </div>
  {:else if view.canHold}
    <div class="small">
      <Tick
        label="Keep my answers on this device"
        hint={hold ? `${app.page ? 'This page' : 'Your app'} must then be online for the result.` : undefined}
        bind:checked={wanted}
      />
    </div>
  {/if}
{/snippet}

<div class="send" class:brief={smallScreen.current} class:asks={asksAddress}>
  <div class="notes" role="status">
    {#each shown as obstacle (obstacle)}
      <p class="fact small warning"><TriangleAlert /> {obstacle}</p>
    {/each}
  </div>
  <Brief {view} {plan} {holders} onmore={smallScreen.current ? () => (explaining = true) : undefined}>
    {#if view.mail}<button class="link" onclick={() => (explaining = true)}>About e-mail</button>{/if}
  </Brief>
  <div class="act">
    {#if !smallScreen.current}{@render holding()}{/if}
    {#if asksAddress}
      <input
        type="email"
        autocomplete="email"
        aria-label="E-mail address for the result, if you like"
        placeholder="E-mail for the result"
        bind:value={mailForm.email}
      />
    {/if}
    <button class="primary large" aria-busy={working} onclick={press}><Send /> Send</button>
  </div>
</div>
{#if explaining}
  <Dialog title="Before you send" onclose={() => (explaining = false)}>
    <Brief {view} {plan} {holders} />
    {@render holding()}
    {#if view.mail}<ByMail mail={view.mail} form={mailForm} />{/if}
    <div class="row end"><button onclick={() => (explaining = false)}>Close</button></div>
  </Dialog>
{/if}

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

  .brief {
    column-gap: 12px;
  }

  .brief .act {
    min-width: 0;
  }

  .brief.asks {
    grid-template-columns: minmax(0, 1fr);
    row-gap: 6px;
  }

  .brief.asks .act {
    grid-template-columns: minmax(0, 1fr) auto;
  }

  @media (max-width: 19em) {
    .brief {
      grid-template-columns: minmax(0, 1fr);
      row-gap: 8px;
    }
  }

  @media (max-width: 759px) {
    .send:not(.brief) {
      grid-template-columns: minmax(0, 1fr);
    }

    .send:not(.brief) .act {
      grid-template-columns: minmax(0, 1fr) auto;
      align-items: center;
      margin-top: 6px;
    }

    .send:not(.brief) .act button {
      grid-column: 2;
    }
  }
</style>
