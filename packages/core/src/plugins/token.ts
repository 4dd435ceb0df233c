/** Names a contract. Plugins provide and require tokens, and parts fill them. */
export interface Token<Contract> {
  /** What the contract is called in messages, such as `field system`. */
  readonly name: string
  /** What a user could add to fill it, such as `potentials()`. */
  readonly example: string
  /** Never set: it makes the compiler check that a provider meets the contract. */
  readonly accepts?: (service: Contract) => void
}

/** A new token. Two tokens are the same only if they are the same object. */
export function token<Contract>(name: string, example: string): Token<Contract> {
  return Object.freeze({ name, example })
}
