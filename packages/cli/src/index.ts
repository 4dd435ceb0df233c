export { fileStorage } from './study/file-storage.ts'
export { type Limits, type Parameter, parameter } from './study/parameter.ts'
export { type RunStudyOptions, runStudy } from './study/run-study.ts'
export { defineStudy, type ParameterSet, type ParameterValues, type Study, type StudyContext } from './study/study.ts'
