export {
  choleskyInPlace,
  choleskyUntilDependent,
  invertFromCholesky,
  solveFromCholesky,
  solveLowerInPlace,
  solveTransposeInPlace,
} from "./algebra/cholesky.js";
export { symmetricEigen } from "./algebra/eigen.js";
export type { Eigen } from "./algebra/eigen.js";
export { invertInto, invertMatrix } from "./algebra/inverse.js";
export { crossProduct, identityMatrix, multiplyMatrices, transformRows, transposeMatrix } from "./algebra/matrix.js";
export { addScaled, dot } from "./algebra/vector.js";
export { alignItems } from "./align.js";
export type { AlignOptions } from "./align.js";
export { categoryColumns, cellColumns, cellsOption, listCells } from "./cells.js";
export { describeValue, quoteList, quoteOptions, ThetakitError } from "./errors.js";
export type { Dropped, ErrorCode, Warning } from "./errors.js";
export type { Figure } from "./figure.js";
export type { AnswerKey, StoredKey } from "./key.js";
export { findLabel, findLabels, isSortedAsText, rejoinLabels } from "./labels.js";
export type { Reference } from "./labels.js";
export { chooseCodes, readNewResponses } from "./new-responses.js";
export { levelOption, option, parseOptions } from "./options.js";
export type { FlagKind, GivenOptions, Option, OptionSchema, ParsedOptions } from "./options.js";
export { breathe, runSteps, runStepsUntil } from "./pace.js";
export type { Steps } from "./pace.js";
export { readingOf } from "./reading.js";
export type { ColumnReading, StoredReading } from "./reading.js";
export { adviseReversal, markAnswers, recodeOptions, refuseWords, relabelAnswers, reverseItems } from "./recode.js";
export {
  countObserved,
  createResponses,
  describeCell,
  isRollcall,
  selectResponses,
  toResponses,
  toSparse,
} from "./responses.js";
export type {
  AnswerLabels,
  AnyResponses,
  ResponseLabels,
  ResponseRows,
  Responses,
  ResponsesInput,
  ResponsesOptions,
  Rollcall,
} from "./responses.js";
export { checkCodes, countCodes, readScale, scaleOptions } from "./scale.js";
export type { Scale } from "./scale.js";
export { findGaps } from "./screen/gaps.js";
export { findLinkedGroups, linkedGroupOptions, selectLinkedGroup } from "./screen/groups.js";
export { refuseIdentical } from "./screen/information.js";
export { findReversedItems } from "./screen/item-rest.js";
export { screenResponses } from "./screen/screen.js";
export type { ScreenSettings } from "./screen/settings.js";
export { rangesOf } from "./screen/tallies.js";
export { constantResponses, redrawResponses } from "./simulation.js";
export { compress as compressResponses, isSparse, mapAnswers, selectPeople } from "./sparse.js";
export type { SparseResponses } from "./sparse.js";
export { findColumn, rowCount, selectRows, toRows, toTable } from "./table.js";
export type { Cell, Column, Table, TableInput } from "./table.js";
export type { VoteCodes } from "./vote-codes.js";
export { foldWord, NO_WORD, wordsOf, YES_WORD } from "./words.js";
