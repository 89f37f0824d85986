<script lang="ts">
  import { STEPS, type Step } from './steps.ts'

  let { steps, step = $bindable() }: { steps: Step[]; step: Step } = $props()
</script>

<nav aria-label="Steps">
  {#each Object.keys(STEPS) as Step[] as each (each)}
    <button
      class="quiet small"
      aria-current={each === step ? 'step' : undefined}
      disabled={!steps.includes(each)}
      onclick={() => (step = each)}
    >
      {STEPS[each]}
    </button>
  {/each}
</nav>

<style>
  nav {
    display: flex;
    padding: 3px;
    border-radius: 11px;
    background: var(--sunken);
  }

  button {
    min-height: 30px;
    padding: 0 12px;
  }

  button[aria-current]:enabled {
    border-color: var(--line);
    background: var(--surface);
    color: var(--ink);
  }
</style>
