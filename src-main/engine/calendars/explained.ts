import { InputError } from '../../../shared/errors.ts'

/** Makes a sentence of a cause. */
export async function explained<T>(what: string, work: Promise<T>): Promise<T> {
  try {
    return await work
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(`${what}: ${error.message}.`, { cause: error })
  }
}
