<script lang="ts">
  import { disclosure } from '../../shared/privacy/disclosure.ts'
  import type { ResolvedPlan } from '../../shared/plan/plan.ts'
  import type { Holders } from '../../shared/api/views.ts'
  import { getApp } from '../app/state.svelte.ts'
  import Dialog from '../ui/Dialog.svelte'

  interface Props {
    plan: ResolvedPlan
    me: string
    holders: Holders
    onclose: () => void
  }
  const { plan, me, holders, onclose }: Props = $props()
  const app = getApp()
</script>

<Dialog title="Who can learn what" wide {onclose}>
  <!-- The focus goes here and not to the button, so that a long sheet opens at its top. -->
  <div class="ruled" tabindex="-1">
    {#each disclosure(plan, me, holders, app.page?.host) as { heading, lines, warning } (heading)}
      <div class="stack tight">
        <h3 class:warning>{heading}</h3>
        <ul class="bullets small muted">
          {#each lines as line, index (index)}<li>{line}</li>{/each}
        </ul>
      </div>
    {/each}
  </div>
  <div class="row end"><button onclick={onclose}>Close</button></div>
</Dialog>
