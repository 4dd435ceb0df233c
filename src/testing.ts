/**
 * Checks that a plugin keeps its contract. Each resolves to its findings or throws, so they suit any test runner.
 * @module psilux/testing
 */
export * from '@psilux/testing'
