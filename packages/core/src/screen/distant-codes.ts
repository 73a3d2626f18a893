// Codes such as 9, 99 and -1 that lie well apart from all other values.
import type { Warning } from "../errors.js";
import { describeCell } from "../responses.js";
import { densePlace, type SparseResponses } from "../sparse.js";
import { adviseMissing, type ScreenSettings } from "./settings.js";

const USUAL_MISSING_CODE = /^(-[1-9]|[89]|-?(9+[789]|7{2,}|8{2,}))$/;
/** As a share of the range of the other values. */
const LEAST_GAP = 0.4;
/** A count reaches a single digit by chance. */
const LEAST_CODE_AMONG_COUNTS = 77;

/** A warning, and the codes that later checks must not take for answers. */
export interface CodeFinding {
  warnings: Warning[];
  codes: number[];
}

export function checkDistantCodes(responses: SparseResponses, settings: ScreenSettings): CodeFinding {
  const { answers, columns } = responses;
  const unrated = new Set(settings.unrated);
  const isUsual = new Map<number, boolean>();
  let [least, most] = [Infinity, -Infinity];
  for (let cell = 0; cell < answers.length; cell++) {
    const value = answers[cell];
    if ((value < 0 || value >= 8) && Number.isInteger(value)) {
      if (!isUsual.has(value)) isUsual.set(value, USUAL_MISSING_CODE.test(String(value)));
      if (isUsual.get(value) && (Math.abs(value) >= LEAST_CODE_AMONG_COUNTS || !unrated.has(columns[cell]))) continue;
    }
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const usual = [...isUsual.keys()].filter((value) => isUsual.get(value)).sort((first, second) => first - second);
  const isCentred = usual[0] === -most;
  const codes = usual.filter((code) => {
    const gap = Math.max(least - code, code - most);
    if (gap <= 0 || least > most || (code < 0 && isCentred)) return false;
    // The end of a scale such as 1 to 9 has its neighbours all the way down.
    const path = usual.filter((value) =>
      code > most ? value > most && value <= code : value < least && value >= code,
    );
    return path.length < gap && gap >= LEAST_GAP * (most - least);
  });
  if (codes.length === 0) return { warnings: [], codes };
  const place = describeCell(responses, densePlace(responses, answers.indexOf(codes[0])));
  const also = codes.length > 1 ? ` So does ${codes.slice(1).join(", and ")}.` : "";
  const message = `The value ${codes[0]}, first in ${place}, looks like a code for a missing cell, as the other values run from ${least} to ${most}.${also} It counts as data. If it means "no answer", ${adviseMissing(codes, settings)}.`;
  return { warnings: [{ code: "possible-missing-code", message }], codes };
}
