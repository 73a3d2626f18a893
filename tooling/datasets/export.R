# Writes packages/datasets/data/*.json and the code tables of packages/rollcall from installed R packages.
# Run from the repository's root: Rscript tooling/datasets/export.R
# Needs jsonlite, pscl, MCMCpack, psychotools, mlbench, ltm, psych and psychTools.
# Credits are in packages/datasets/src/catalog.ts.

fetch <- function(name, package, file = name) {
  holder <- new.env()
  data(list = file, package = package, envir = holder)
  holder[[name]]
}

write_compact <- function(value, path) {
  text <- jsonlite::toJSON(value, auto_unbox = TRUE, digits = I(15), na = "null")
  writeLines(enc2utf8(text), path, useBytes = TRUE)
}

export <- function(name, value) {
  write_compact(Filter(Negate(is.null), value), file.path("packages/datasets/data", paste0(name, ".json")))
}

# Free text that R happens to store as a factor has no level order worth keeping.
MOST_LEVELS <- 60

as_column <- function(name, values) {
  is_text <- is.factor(values) || inherits(values, "Date")
  column <- list(name = name, values = I(if (is_text) as.character(values) else as.vector(values)))
  if (is.factor(values) && nlevels(values) <= MOST_LEVELS) column$levels <- I(levels(values))
  if (is.ordered(values)) column$ordered <- TRUE
  column
}

as_table <- function(frame) {
  if (!is.null(frame)) list(columns = unname(Map(as_column, names(frame), frame)))
}

# One text per person and one digit per cell, with "." for a blank.
as_matrix <- function(cells, people = rownames(cells), items = colnames(cells),
                      person_details = NULL, item_details = NULL, ...) {
  stopifnot(all(cells %in% c(0:9, NA)), length(people) == nrow(cells), length(items) == ncol(cells))
  digits <- ifelse(is.na(cells), ".", cells + 0)
  list(
    people = people, items = items, rows = unname(apply(digits, 1, paste, collapse = "")),
    personDetails = as_table(person_details), itemDetails = as_table(item_details), ...
  )
}

numbered <- function(prefix, count) paste0(prefix, seq_len(count))
binary <- list(yea = I(1), nay = I(0), missing = list(), notInLegislature = list())
poole_rosenthal <- list(yea = 1:3, nay = 4:6, missing = 7:9, notInLegislature = I(0))

for (name in c(
  "absentee", "admit", "AustralianElectionPolling", "AustralianElections", "bioChemists", "ca2006", "EfronMorris",
  "iraqVote", "partycodes", "politicalInformation", "presidentialElections", "prussian", "RockTheVote", "state.info",
  "UKHouseOfCommons", "unionDensity", "vote92"
)) {
  frame <- as.data.frame(fetch(name, "pscl"))
  if (name == "unionDensity") frame <- cbind(country = rownames(frame), frame)
  export(name, as_table(frame))
}

for (name in c("s109", "nj07")) {
  senate <- fetch(name, "pscl")
  export(name, as_matrix(
    senate$votes,
    person_details = senate$legis.data, item_details = senate$vote.data, codes = poole_rosenthal
  ))
}

court <- fetch("sc9497", "pscl")
export("sc9497", as_matrix(court$votes, court$legis.names, numbered("Vote ", ncol(court$votes)), codes = binary))

court <- t(fetch("SupremeCourt", "MCMCpack"))
export("supreme-court-2000", as_matrix(court, items = numbered("case", ncol(court)), codes = binary))

cases <- fetch("Rehnquist", "MCMCpack")
court <- t(cases[setdiff(names(cases), c("term", "time"))])
export("rehnquist", as_matrix(
  court, sub(".", "'", rownames(court), fixed = TRUE), numbered("case", ncol(court)),
  item_details = data.frame(period = cases$term), codes = binary
))

# psychotools counts categories from 0; these count from 1.
export_survey <- function(name, survey, details) {
  export(name, as_matrix(survey$resp + 1, numbered("p", nrow(survey)), person_details = survey[details]))
}
export_survey("verbal-aggression", fetch("VerbalAggression", "psychotools"), c("gender", "anger"))
export_survey("conspiracist-beliefs", fetch("ConspiracistBeliefs2016", "psychotools"), c("area", "gender"))

export_answers <- function(name, frame, ...) {
  export(name, as_matrix(data.matrix(frame), numbered("p", nrow(frame)), ...))
}
export_answers("lsat", setNames(fetch("LSAT", "ltm"), numbered("item", 5)))
export_answers("science", fetch("Science", "ltm"))

# A minus sign in psych's keys marks an item that is worded against its scale.
personality <- fetch("bfi", "psych")
keys <- stack(fetch("bfi.keys", "psych", file = "bfi"))
export_answers(
  "bfi", personality[sub("-", "", keys$values)],
  person_details = data.frame(
    gender = factor(personality$gender, 1:2, c("male", "female")), personality[c("education", "age")]
  ),
  item_details = data.frame(scale = keys$ind, keyed = ifelse(startsWith(keys$values, "-"), "negative", "positive"))
)

# psychTools has the same test marked, which gives the key and shows that 0 stands for no answer.
choices <- fetch("iqitems", "psychTools")
marks <- fetch("ability", "psychTools")
choices[!is.na(choices) & choices == 0] <- NA
key <- vapply(names(choices), function(item) unique(choices[which(marks[, item] == 1), item]), numeric(1))
stopifnot(is.na(choices) == is.na(marks), na.omit(c(sweep(as.matrix(choices), 2, key, "==") == marks)))
export_answers("iqitems", choices, item_details = data.frame(key))

zoo <- fetch("Zoo", "mlbench")
export("zoo", as_matrix(as.matrix(zoo[setdiff(names(zoo), c("legs", "type"))]), person_details = zoo[c("type", "legs")]))

house <- fetch("HouseVotes84", "mlbench")
export("house-votes-84", as_matrix(
  as.matrix(house[-1]) == "y", numbered("m", nrow(house)),
  person_details = data.frame(party = house$Class), codes = binary
))

states <- fetch("state.info", "pscl")
abbreviations <- ifelse(states$icpsr == 55, "DC", state.abb[match(states$state, state.name)])
stopifnot(!anyNA(abbreviations))
parties <- fetch("partycodes", "pscl")
write_compact(list(
  credit = "State codes of the ICPSR and party codes of Keith Poole, as listed in the R package pscl",
  states = as.list(setNames(abbreviations, states$icpsr)),
  parties = as.list(setNames(as.character(parties$party), parties$code))
), "packages/rollcall/src/code-tables.json")
