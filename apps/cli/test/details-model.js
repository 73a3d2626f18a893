// The toy plug-in with options that name columns. Its table `score` gives back the details of new data.
import { option, toSparse } from "@thetakit/core";
import toy from "./toy-model.js";

export default {
  ...toy,
  name: "detailed",
  sparse: true,
  options: { ...toy.options, by: option.texts("Columns about the people.", { default: [] }) },
  detailColumns: ({ by }) => by,
  outputs: {
    score: {
      description: "The new people's details",
      newData: "required",
      table(_fit, { newData }) {
        const { people, items, personDetails } = toSparse(newData);
        return {
          columns: [{ name: "items", values: people.map(() => items.length) }, ...(personDetails?.columns ?? [])],
        };
      },
    },
  },
};
