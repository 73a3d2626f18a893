# The simulated cases: their items, their number of people and the values that generate the answers.

UNEQUAL <- c(2, 3, 4, 5, 5, 4, 3, 2)
SLOPES <- c(1.2, 0.9, 1.5, 1.1, 1.8, 0.8, 1.4, 1.6)
CENTRES <- c(-0.6, 0.3, 0, -0.2, 0.4, 0.1, -0.4, 0.7)
spread <- function(categories) {
  unlist(Map(function(count, centre) centre + 0.8 * (seq_len(count - 1) - count / 2), categories, CENTRES))
}
ORDERED <- list(discrimination = SLOPES, difficulty = spread(UNEQUAL))
RATING <- list(difficulty = CENTRES, threshold = c(-1.1, -0.2, 0.3, 1))
# Asymptotes are well determined only where many people lie far out on both sides of an item.
STEEP <- list(
  discrimination = rep(c(3, 3.6, 3.3, 2.8), 4), difficulty = seq(-0.6, 0.7, length.out = 16),
  guessing = rep(c(0.1, 0.16, 0.2, 0.13), 4), ceiling = rep(c(0.92, 0.86, 0.9, 0.88), each = 4),
  asymmetry = rep(c(0.6, 0.9, 0.7, 1.2), 4)
)
MIXED <- c(2, 2, 4, 5, 2, 3, 3, 2)

simulated <- function(model, categories, values, people = 600, families = model) {
  list(
    model = model, families = rep_len(families, length(categories)), categories = categories, values = values,
    people = people
  )
}
CASES <- list(
  grm = simulated("grm", UNEQUAL, ORDERED),
  gpcm = simulated("gpcm", UNEQUAL, ORDERED),
  pcm = simulated("pcm", UNEQUAL, c(ORDERED, abilitySd = 1.3)),
  sequential = simulated("sequential", UNEQUAL, ORDERED),
  nominal = simulated("nominal", UNEQUAL, list(
    discrimination = unlist(Map(function(count, slope) slope * tail(c(0.5, -0.6, 1.5, 1), count - 1), UNEQUAL, SLOPES)),
    intercept = spread(UNEQUAL) / 2
  )),
  `3pl` = simulated("3pl", rep(2, 12), modifyList(STEEP, list(
    discrimination = STEEP$discrimination - 0.8, difficulty = STEEP$difficulty + 0.7
  )), 3000),
  # Higher ceilings let an estimate run to 1, where it has no standard error.
  `4pl` = simulated("4pl", rep(2, 16), modifyList(STEEP, list(
    discrimination = STEEP$discrimination + 0.3, difficulty = STEEP$difficulty - 0.1, ceiling = STEEP$ceiling - 0.03
  )), 5000),
  mixed = simulated(
    "irt", MIXED,
    list(discrimination = SLOPES + c(1, 0, 0, 0, 0.4, 0, 0, 0), difficulty = spread(MIXED) + 0.6, guessing = c(0.2, 0.15)),
    1500, c("3pl", "2pl", "gpcm", "grm", "3pl", "gpcm", "grm", "2pl")
  ),
  `mixed-pcm` = simulated("irt", UNEQUAL, c(ORDERED, abilitySd = 1.3), families = c("pcm", "gpcm")),
  `1pl` = simulated("1pl", rep(2, 8), list(easiness = 2 * CENTRES, abilitySd = 1.3), families = "1pl-easiness"),
  `2pl` = simulated("2pl", rep(2, 8), list(discrimination = SLOPES, easiness = 2 * CENTRES), families = "2pl-easiness"),
  rsm = simulated("rsm", rep(5, 8), c(RATING, abilitySd = 0.8)),
  grsm = simulated("grsm", rep(5, 8), c(RATING, list(discrimination = SLOPES)))
)
FIVE_PL <- simulated("5pl", rep(2, 16), STEEP, 300)
