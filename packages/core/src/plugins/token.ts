/** Names a contract. Plugins provide and require tokens, and parts fill them. */
export interface Token<Contract> {
  /** What the contract is called in messages, such as `field system`. */
  readonly name: string
  /** What a user could add to fill it, such as `potentials()`. */
  readonly example: string
  /** A smaller contract that every provider of this one meets too. */
  readonly includes?: Token<never>
  /** As a requirement: the first of these contracts that some plugin provides stands in for it. */
  readonly firstOf?: readonly Token<never>[]
  /** Never set: it makes the compiler check that a provider meets the contract. */
  readonly accepts?: (service: Contract) => void
}

/** A new token. Two tokens are the same only if they are the same object. */
export function token<Contract>(name: string, example: string, includes?: Token<NoInfer<Contract>>): Token<Contract> {
  return Object.freeze({ name, example, includes })
}

/** A contract, and all that it includes. */
export function withIncluded(contract: Token<never>): Token<never>[] {
  return [contract, ...(contract.includes ? withIncluded(contract.includes) : [])]
}
