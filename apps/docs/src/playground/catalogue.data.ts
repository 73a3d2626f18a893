// What the playground offers. VitePress runs this as it builds and keeps only the result, so the page loads no model.
import { BUILT_INS } from "../../../cli/src/built-ins.js";

export interface Offer {
  name: string;
  title: string;
  /** The first is the default. */
  examples: string[];
  takesFormula: boolean;
}

export declare const data: Offer[];

export default {
  load: (): Offer[] =>
    BUILT_INS.flatMap(({ name, data: kind, playground }) =>
      playground ? { name, ...playground, takesFormula: kind === "table" } : [],
    ),
};
