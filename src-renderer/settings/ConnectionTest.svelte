<!-- @component Tries each step on the way to a relay, and says what to do about one that fails. -->
<script lang="ts">
  import { CONNECTION_STEPS, type ConnectionReport } from '../../shared/api/connection.ts'
  import type { RelayAccess } from '../../shared/api/routes.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Callout from '../ui/Callout.svelte'
  import { Task } from '../ui/task.svelte.ts'

  const STATES = {
    ok: { label: 'Good', tone: 'good' },
    warning: { label: 'Note', tone: 'caution' },
    failed: { label: 'Failed', tone: 'danger' },
    skipped: { label: 'Skipped', tone: 'plain' },
  }

  /** Gives the relay that is typed in, or nothing for the one in use. */
  const { relay }: { relay: () => RelayAccess | undefined } = $props()
  const app = getApp()
  const task = new Task()
  let report = $state.raw<ConnectionReport>()

  async function test(): Promise<void> {
    report = undefined
    report = await app.api.call('testConnection', { relay: relay() })
  }
</script>

<div class="row">
  <button aria-busy={task.busy} onclick={() => task.run(test)}>Test connection</button>
  <p role="status" class:muted={task.busy}>
    {#if task.busy}
      Testing. It can take a minute.
    {:else if report}
      <strong>{report.ok ? 'The relay works.' : 'The relay cannot be used yet.'}</strong>
    {/if}
  </p>
</div>
{#if task.failure}<Callout tone="danger"><p>{task.failure}</p></Callout>{/if}
{#if report}
  <ol class="stack tight small" aria-label="Steps of the test">
    {#each report.steps as { step, state, detail, remedy } (step)}
      <li>
        <strong>{CONNECTION_STEPS[step]}</strong>
        <span class="pill tone-{STATES[state].tone}">{STATES[state].label}</span>
        <div>
          <p class="muted">{detail}</p>
          {#if remedy}<p>{remedy}</p>{/if}
        </div>
      </li>
    {/each}
  </ol>
{/if}

<style>
  li {
    display: grid;
    grid-template-columns: 76px 72px minmax(0, 1fr);
    align-items: baseline;
    gap: 10px;
  }

  .pill {
    text-align: center;
  }
</style>
