<!-- @component The sign for a long rest in music: a part that stays silent. -->
<script lang="ts">
  const { size = 22, breathing = false }: { size?: number; breathing?: boolean } = $props()
</script>

<svg viewBox="0 0 24 16" width={size} class:breathing aria-hidden="true">
  <rect width="2" height="16" rx="1" />
  <rect x="22" width="2" height="16" rx="1" />
  <rect x="1" y="5.25" width="22" height="5.5" />
</svg>

<style>
  svg {
    flex: none;
    fill: var(--accent);
  }

  .breathing {
    animation: breathe 1.4s ease-in-out infinite alternate;
  }

  @keyframes breathe {
    to {
      opacity: 0.3;
    }
  }
</style>
