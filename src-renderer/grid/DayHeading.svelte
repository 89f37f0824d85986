<script lang="ts">
  import { dateText } from '../../shared/words/dates.ts'

  const { day, onclick }: { day: string; onclick: () => void } = $props()
</script>

<th scope="col">
  <!-- The keyboard has Home, then Shift+End, for the same. -->
  <button tabindex="-1" title="Paint the whole day" {onclick}>
    <span class="muted small">{dateText(day, { weekday: 'short' })}</span>
    <span class="number">{dateText(day, { day: 'numeric' })}</span>
  </button>
</th>

<style>
  th {
    padding: 0;
  }

  th button {
    align-items: baseline;
    gap: 0 4px;
    width: 100%;
    min-height: 0;
    padding: 4px 0 6px;
    border: 0;
    font-weight: 500;
    white-space: nowrap;
  }

  .number {
    font: 500 1.2rem/1 var(--serif);
  }

  @media (max-width: 37.5em) {
    th button {
      flex-direction: column;
      align-items: center;
    }

    /* Seven of them must fit side by side, however large the text is set. */
    .small {
      font-size: min(0.8438rem, 4.4vw);
    }

    .number {
      font-size: min(1.2rem, 6.5vw);
    }
  }
</style>
