type Environment = Readonly<Record<string, string | undefined>>

/** Where Open MPI, MPICH and Slurm's `srun` say how many processes they started. */
const COUNTS = ['OMPI_COMM_WORLD_SIZE', 'PMI_SIZE', 'SLURM_STEP_NUM_TASKS']

/** The number of processes that were started together with this one. */
export function launchedRanks(environment: Environment): number {
  return Number(COUNTS.map((name) => environment[name]).find(Boolean) ?? 1)
}

/** The environment for a child process that is to run by itself. */
export function withoutLauncher(environment: Environment): Environment {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !COUNTS.includes(name)))
}
