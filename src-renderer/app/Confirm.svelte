<script lang="ts">
  import { getApp } from './state.svelte.ts'

  const app = getApp()

  function close({ currentTarget }: { currentTarget: HTMLDialogElement }): void {
    app.question?.answer(currentTarget.returnValue === 'yes')
    app.question = undefined
  }
</script>

{#if app.question}
  {@const { title, body, action, danger } = app.question}
  <dialog
    class="card"
    aria-labelledby="question-title"
    aria-describedby="question-body"
    onclose={close}
    {@attach (dialog) => dialog.showModal()}
  >
    <form method="dialog" class="stack">
      <h2 id="question-title">{title}</h2>
      <p id="question-body" class="muted">{body}</p>
      <div class="row">
        <button>Go back</button>
        <button value="yes" class={danger ? 'danger' : 'primary'}>{action}</button>
      </div>
    </form>
  </dialog>
{/if}

<style>
  dialog {
    width: 440px;
    color: inherit;
    box-shadow: var(--shadow);
  }

  dialog::backdrop {
    background: rgb(12 16 14 / 0.5);
  }

  .row {
    justify-content: end;
  }
</style>
