import { InputError } from '../../../shared/errors.ts'

/** The message is a clause with no full stop, such as "example.org cannot be found". */
export class WebError extends InputError {
  constructor(
    message: string,
    /** Absent if the server gave no whole answer. */
    readonly status?: number,
    /** How long the server asked to be left alone, in milliseconds. */
    readonly wait?: number,
  ) {
    super(message)
  }
}
