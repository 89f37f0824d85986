<!-- @component Hands the invitation to the desktop app, and then says what to do if nothing opened. -->
<script lang="ts">
  import * as z from 'zod'
  import { DOWNLOADS_FILE, type Download } from '../../shared/api/page.ts'
  import Dialog from '../ui/Dialog.svelte'

  const { link }: { link: string } = $props()
  const downloadsSchema = z.array(z.object({ label: z.string(), url: z.string().startsWith('https://') }))
  let open = $state(false)
  let downloads = $state.raw<Download[]>([])
  let copied = $state(false)

  async function explain(): Promise<void> {
    open = true
    try {
      downloads = downloadsSchema.parse(await (await fetch(DOWNLOADS_FILE)).json())
    } catch {
      // A static host need not have the file.
    }
  }

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(link)
    copied = true
  }
</script>

<a class="small" href={link} onclick={explain}>Open in the desktop app</a>
{#if open}
  <Dialog
    title="Did the desktop app open?"
    text="It reads your calendars live, and this page’s host cannot alter it. If it did not open, copy the invitation and paste it into the app."
    onclose={() => (open = false)}
  >
    {#if downloads.length > 0}
      <ul class="row">
        {#each downloads as { label, url }, index (index)}<li>
            <a href={url} rel="noreferrer">{label}</a>
          </li>{/each}
      </ul>
    {:else}
      <p class="muted">If you do not have it, ask the person who invited you where to get it.</p>
    {/if}
    <div class="row end">
      <button onclick={copy}>{copied ? 'Copied' : 'Copy the invitation'}</button>
      <button onclick={() => (open = false)}>Close</button>
    </div>
  </Dialog>
{/if}

<style>
  a {
    display: inline-block;
    padding-block: 5px;
    color: var(--accent);
    text-underline-offset: 3px;
  }
</style>
