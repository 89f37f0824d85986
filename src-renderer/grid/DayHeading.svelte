<script lang="ts">
  import { dateText } from '../format/dates.ts'

  const { day, onclick }: { day: string; onclick: () => void } = $props()
</script>

<!-- The keyboard has Home, then Shift+End, for the same. -->
<th scope="col" title="Paint the whole day" {onclick}>
  <span class="muted small">{dateText(day, { weekday: 'short' })}</span>
  <span class="number">{dateText(day, { day: 'numeric' })}</span>
</th>

<style>
  th {
    padding: 4px 0 6px;
    font-weight: 500;
    white-space: nowrap;
    cursor: pointer;
  }

  .number {
    font: 500 1.2rem/1 var(--serif);
  }
</style>
