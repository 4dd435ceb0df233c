import type { Optimisation, OptimisationResult } from '@psilux/control'
import { type ComposeOptions, parseOptions, type Simulation, Units } from '@psilux/core'
import type { Output, Results } from '@psilux/io'
import type { Parameter } from './parameter.ts'

/** A study's parameters, by name. */
export type ParameterSet = Readonly<Record<string, Parameter<unknown>>>

/** The value of each parameter. */
export type ParameterValues<Parameters extends ParameterSet> = {
  readonly [Name in keyof Parameters]: Parameters[Name]['default']
}

/** What a study is given to run with. */
export interface StudyContext<Parameters extends ParameterSet> {
  /** The parameters, checked and in their declared units. */
  readonly parameters: ParameterValues<Parameters>
  /** Composes a simulation that obeys the command's flags, shows its progress and stops on Ctrl-C. */
  readonly compose: (options: ComposeOptions) => Promise<Simulation>
  /** Runs a pulse design or a parameter search, which then shows its progress, stops on Ctrl-C and can be resumed. */
  readonly optimise: <Result extends OptimisationResult>(optimisation: Optimisation<Result>) => Promise<Result>
  /** Takes data and plots. */
  readonly output: Output
}

/** A simulation with named inputs and results, which `psilux run` can run. */
export interface Study<Parameters extends ParameterSet = ParameterSet, Found extends Results = Results> {
  /** The report's heading. */
  readonly title: string
  /** One or two sentences on what it shows. */
  readonly description?: string
  /** Its inputs. */
  readonly parameters?: Parameters
  /** Composes and runs simulations, and returns what they found. */
  run(context: StudyContext<Parameters>): Found | Promise<Found>
}

const isParameter = (given: unknown): boolean => typeof (given as Parameter<unknown> | undefined)?.parse === 'function'

/** Checks a study and returns it. A study's file has this as its default export. */
export function defineStudy<Found extends Results, Parameters extends ParameterSet = Record<never, never>>(
  study: Study<Parameters, Found>,
): Study<Parameters, Found> {
  parseOptions(
    ({ z, callback }) => ({
      title: z.string().min(1),
      description: z.string().optional(),
      parameters: z
        .record(z.string(), z.custom(isParameter, "Declare it, as in parameter.number(1, 'What it means')"))
        .optional(),
      run: callback(),
    }),
    study,
    new Units('SI'),
  )
  return study
}
