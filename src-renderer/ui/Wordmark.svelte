<!-- @component The mark with the app's name, for the bar on top. -->
<script lang="ts">
  import Mark from './Mark.svelte'
</script>

<span><Mark /> Tacit</span>

<style>
  span {
    display: flex;
    align-items: center;
    gap: 8px;
    font: 500 1.25rem/1 var(--serif);
  }
</style>
