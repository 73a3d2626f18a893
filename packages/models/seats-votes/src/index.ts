export { seatsVotes } from "./curve.js";
export type { SeatsVotes, SeatsVotesOptions } from "./curve.js";
export { seatsVotesFigures } from "./figures.js";
export type { SeatsVotesFigureOptions } from "./figures.js";
