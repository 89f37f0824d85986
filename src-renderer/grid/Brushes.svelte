<script lang="ts">
  import { Eraser } from '../ui/icons.ts'
  import { BRUSHES, type Brush } from './painting.ts'

  let { brush = $bindable() }: { brush: Brush } = $props()
</script>

<fieldset>
  <legend class="unseen">Brush</legend>
  {#each BRUSHES as each (each.id)}
    <label class="option small">
      <input type="radio" name="brush" checked={each === brush} onchange={() => (brush = each)} />
      {#if each.id === 'erase'}<Eraser />{:else}<span data-shade={each.id}></span>{/if}
      <span class:spare={each.id === 'erase'}>{each.label}</span>
    </label>
  {/each}
</fieldset>

<style>
  fieldset {
    display: flex;
    flex-wrap: wrap;
    gap: 4px;
  }

  label {
    display: flex;
    align-items: center;
    gap: 6px;
    min-height: 34px;
    padding: 0 10px 0 8px;
    font-weight: 550;
  }

  [data-shade] {
    width: 16px;
    height: 16px;
    border-radius: 5px;
    box-shadow: inset 0 0 0 1px var(--hatch);
  }

  @media (max-width: 640px) {
    .spare {
      position: absolute;
      font-size: 0;
    }
  }

  @media (max-width: 37.5em) {
    fieldset {
      flex: 1 1 auto;
      gap: 3px;
    }

    label {
      flex: 1 0 auto;
      flex-direction: column;
      justify-content: center;
      gap: 1px;
      min-width: 36px;
      min-height: 44px;
      padding: 0 5px;
      font-size: 0.75rem;
    }
  }
</style>
