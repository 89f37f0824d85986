import { expect, test } from 'vitest'
import manifest from '../package.json'
import { VERSION } from './version.ts'

test('the version that people are shown is the package’s', () => expect(VERSION).toBe(manifest.version))
