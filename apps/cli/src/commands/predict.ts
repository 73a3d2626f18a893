import { outputCommand } from "../outputs.js";

export const predict = outputCommand("predict", "Print the predictions of a saved fit, as CSV.", {
  "[data]": "New data, where the model takes any",
});
