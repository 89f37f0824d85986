<!-- @component The ways to pass on one invitation. With `name`, it is one guest's own, in a line of a list. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Message } from '../../shared/mail/texts.ts'
  import { getApp } from '../app/state.svelte.ts'
  import { openDraft } from '../mail/open-draft.ts'
  import Dialog from '../ui/Dialog.svelte'
  import { Check, Copy, QrCode as QrIcon } from '../ui/icons.ts'
  import Menu from '../ui/Menu.svelte'
  import QrCode from './QrCode.svelte'

  const { message, name, children }: { message: Message; name?: string; children?: Snippet } = $props()
  const app = getApp()
  let showing = $state(false)
  /** Keeps one's position in a list of guests. */
  let copied = $state(false)

  async function copy(text: string, done: string): Promise<void> {
    copied = await app.attempt(() => app.shell.copy(text))
    if (copied) app.say(done)
  }

  const copyAll = (): unknown => copy(message.body, 'Copied. Paste it into an e-mail or a chat.')
  const copyLink = (): unknown => copy(message.link, 'Link copied.')
  const write = (): unknown => openDraft(app, message)
  const show = (): unknown => (showing = true)
</script>

{#if name}
  <div class="row nowrap">
    <strong class="grow"><bdi>{name}</bdi></strong>
    <button aria-label="Copy invitation for {name}" onclick={copyAll}>
      {#if copied}<Check />{:else}<Copy />{/if} Copy invitation
    </button>
    <Menu
      label="Other ways to invite {name}"
      items={[
        { label: 'Write an e-mail', run: write },
        { label: 'Show a QR code', run: show },
        { label: 'Copy only the link', run: copyLink },
      ]}
    />
  </div>
{:else}
  <div class="row">
    {@render children?.()}
    <button onclick={copyAll}><Copy /> Copy invitation</button>
    <button onclick={show}><QrIcon /> QR code</button>
  </div>
  <details class="small">
    <summary>See the message</summary>
    <div class="stack tight">
      <p class="message">{message.body}</p>
      <div><button class="link" onclick={copyLink}>Copy only the link</button></div>
    </div>
  </details>
{/if}
{#if showing}
  <Dialog
    title={name ? `Invitation for ${name}` : 'Scan to get the invitation'}
    wide
    onclose={() => (showing = false)}
  >
    <QrCode text={message.link} />
    <div class="row end"><button onclick={() => (showing = false)}>Close</button></div>
  </Dialog>
{/if}

<style>
  .message {
    padding: 10px 12px;
    border-radius: var(--radius);
    background: var(--paper);
    white-space: pre-line;
  }
</style>
