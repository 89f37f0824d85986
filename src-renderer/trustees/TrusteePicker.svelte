<!-- @component A tick for each trustee on offer, and a way to add another. -->
<script lang="ts">
  import { trusteeTrouble } from '../../shared/api/trustees.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import { Task } from '../ui/task.svelte.ts'
  import TextField from '../ui/TextField.svelte'
  import Tick from '../ui/Tick.svelte'
  import type { Option, TrusteeChoice } from './choice.svelte.ts'

  const { choice }: { choice: TrusteeChoice } = $props()
  const app = getApp()
  const task = new Task()
  let adding = $state(false)
  let link = $state('')

  const WHEN = [
    'With no trustee, the time is found when your app and a guest’s are online together.',
    'The time is found when your app is next online. No guest has to come back.',
    'The time is found at once, even while every app is closed.',
  ]

  function choose(option: Option, chosen: boolean): void {
    if (chosen && choice.isFull) choice.chosen[1].chosen = false
    option.chosen = chosen
  }

  async function add(): Promise<void> {
    await choice.add(link)
    await app.remember({ trustee: link })
    adding = false
    link = ''
  }

  /** It lies inside a larger form, which Enter must not submit. */
  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter') return
    event.preventDefault()
    task.run(add)
  }
</script>

{#if choice.looking}
  <p class="muted small" role="status">Looking for trustees…</p>
{:else}
  {#each choice.options as option (option.link)}
    {#if option.name !== undefined && (option.state === 'ready' || option.chosen)}
      <Tick
        label="Use the trustee “{option.name}” at {option.host}"
        hint={option.checked
          ? undefined
          : 'Its host cannot be checked over TLS, so guests see it as unchecked.'}
        bind:checked={() => option.chosen, (chosen) => choose(option, chosen)}
      />
    {:else if option.state !== 'ready'}
      <Callout><p>{trusteeTrouble(option, option.state)}</p></Callout>
    {/if}
  {/each}
  <p class="muted small">{WHEN[choice.chosen.length]}</p>
  {#if adding}
    <TextField
      label="Trustee link"
      hint="Ask the other organization for it. A trustee protects people best if it is not your own."
      placeholder="tacit://trustee/…"
      maxlength={2000}
      spellcheck="false"
      bind:value={link}
      {onkeydown}
      {@attach (field: HTMLElement) => field.focus()}
    />
    {#if task.failure}<Callout tone="danger"><p>{task.failure}</p></Callout>{/if}
    <div>
      <button type="button" aria-busy={task.busy} onclick={() => task.run(add)}>Add this trustee</button>
    </div>
  {:else}
    <div>
      <button type="button" class="link" onclick={() => (adding = true)}>
        {['Add a trustee', 'Add a second trustee', 'Add another trustee'][choice.chosen.length]}
      </button>
    </div>
  {/if}
{/if}
