import { createResponses } from "@thetakit/core";
import { createDraws, labelledShape } from "@thetakit/posterior";

/** A seeded source of uniform numbers (Park and Miller). */
export function uniforms(seed) {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Draws of one parameter from `[element][chain][draw]`. */
export function drawsOf(elements, name = "x", shape = labelledShape(elements.map((_, place) => `e${place}`))) {
  const draws = createDraws({ [name]: shape }, elements[0].length, elements[0][0].length);
  draws.parameters[name].values.set(elements.flat(2));
  return draws;
}

/** Responses are normal around ability plus easiness. */
export const additiveModel = {
  name: "additive",
  parameters: ({ responses }) => ({
    ability: labelledShape(responses.people, "person"),
    easiness: labelledShape(responses.items, "item"),
  }),
  pointwise:
    ({ responses }, { sd }) =>
    (values, person, row) => {
      for (let item = 0; item < row.length; item++) {
        const residual = responses.values[person * row.length + item] - values.ability[person] - values.easiness[item];
        row[item] = -0.5 * (residual / sd) ** 2 - Math.log(sd);
      }
    },
};

/** A made-up fit whose cells and draws follow from the labels, so that reordering them changes nothing. */
export function additiveFit({ people = "abcde", items = "uvwxyz", sd = 1, missing = ["bv", "dz"], periods } = {}) {
  const [personLabels, itemLabels] = [people.split(""), items.split("")];
  const rows = personLabels.map((person) =>
    itemLabels.map((item) =>
      missing.includes(person + item) ? null : (person.charCodeAt(0) * item.charCodeAt(0)) % 3,
    ),
  );
  const data = {
    responses: createResponses(rows, { people: personLabels, items: itemLabels }),
    ...(periods && { periods: Int32Array.from(itemLabels, (item) => periods[item]) }),
  };
  const draws = createDraws(additiveModel.parameters(data), 2, 101);
  for (const { labels, values } of Object.values(draws.parameters)) {
    labels.forEach((label, element) => {
      values.set(Float64Array.from({ length: 202 }, uniforms(label.charCodeAt(0))), element * 202);
    });
  }
  return { model: "additive", options: { sd }, data, draws, converged: true };
}
