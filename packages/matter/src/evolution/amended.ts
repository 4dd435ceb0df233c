import type { Hamiltonian } from '@psilux/core'

/** A Hamiltonian with some members replaced. All others, a class's own included, are still the original's. */
export const amended = (hamiltonian: Hamiltonian, changes: Partial<Hamiltonian>): Hamiltonian =>
  new Proxy({} as Hamiltonian, {
    get(_, name: keyof Hamiltonian) {
      const member = name in changes ? changes[name] : hamiltonian[name]
      if (typeof member !== 'function' || name in changes) return member
      return Object.assign(changes, { [name]: member.bind(hamiltonian) })[name]
    },
    getPrototypeOf: () => Object.getPrototypeOf(hamiltonian),
  })
