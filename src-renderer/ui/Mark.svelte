<!-- @component The sign for a long rest in music: a part that stays silent. -->
<script lang="ts">
  const { size = 27, breathing = false }: { size?: number; breathing?: boolean } = $props()
</script>

<svg viewBox="0 0 40 25" width={size} class:breathing aria-hidden="true">
  <path d="M0 .5h40M0 6.5h40M0 12.5h40M0 18.5h40M0 24.5h40" />
  <rect x="6" y="6" width="2" height="13" />
  <rect x="32" y="6" width="2" height="13" />
  <rect x="7" y="9.5" width="26" height="6" />
</svg>

<style>
  svg {
    flex: none;
    fill: var(--accent);
  }

  path {
    stroke: var(--accent);
    stroke-opacity: 0.35;
    vector-effect: non-scaling-stroke;
  }

  .breathing rect {
    animation: breathe 1.4s ease-in-out infinite alternate;
  }

  @keyframes breathe {
    to {
      opacity: 0.3;
    }
  }
</style>
