import fc from 'fast-check'

fc.configureGlobal({ seed: Number(process.env.TACIT_SEED ?? 20140505) })
