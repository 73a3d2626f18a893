import { outputCommand } from "../outputs.js";

export const score = outputCommand("score", "Place new people on the scale of a saved fit, as CSV.", {
  "[data]": "Their responses. Items are matched by label",
});
