# The adjusted curves' bootstrap, with glm for the overlap weights and xtabs for the risk sets.
# Arguments: a CSV of records (person, entry, exit, cause, group, unit, rating), resamples, a day.
# Prints the seconds taken, then the 95% limits of the log odds ratio on that day.
arguments <- commandArgs(trailingOnly = TRUE)
records <- read.csv(arguments[1], stringsAsFactors = TRUE)
days <- sort(unique(records$exit[records$cause != 0 & records$exit <= as.numeric(arguments[3])]))
people <- sort(unique(records$person))
strata <- split(seq_along(people), tapply(records$group, records$person, function(group) sum(range(group))))

# The weight at risk on each day, by unit: those who entered before it, less those who left before it.
at_risk <- function(rows, weight) {
  before <- function(time) {
    sums <- xtabs(weight ~ factor(findInterval(time, days), 0:length(days)) + rows$unit)
    apply(sums, 2, cumsum)[seq_along(days), ]
  }
  before(rows$entry) - before(rows$exit)
}

one_resample <- function() {
  drawn <- unlist(lapply(strata, function(stratum) stratum[sample.int(length(stratum), replace = TRUE)]))
  records$drawn <- tabulate(drawn, length(people))[match(records$person, people)]
  chance <- fitted(glm(group ~ unit + rating, quasibinomial, records, weights = drawn * (exit - entry) / 365))
  records$weight <- records$drawn * ifelse(records$group == 1, 1 - chance, chance)
  groups <- split(records, records$group)
  n <- lapply(groups, function(rows) at_risk(rows, rows$drawn))
  w <- lapply(groups, function(rows) at_risk(rows, rows$weight))
  standard <- (n[[1]] * w[[2]] + n[[2]] * w[[1]]) / pmax(n[[1]] + n[[2]], 1) * (n[[1]] > 0 & n[[2]] > 0)
  log_odds <- mapply(function(rows, total) {
    rate <- function(cause) {
      lost <- xtabs(weight ~ factor(exit, days) + unit, rows[rows$cause == cause, ])
      rowSums(standard * lost / pmax(total, 1e-9)) / rowSums(standard)
    }
    chosen <- rate(1)
    staying <- cumprod(1 - chosen - rate(2))
    log(sum(c(1, head(staying, -1)) * chosen) / tail(staying, 1))
  }, groups, w)
  log_odds[2] - log_odds[1]
}

set.seed(1)
seconds <- system.time(ratios <- replicate(as.integer(arguments[2]), one_resample()))[["user.self"]]
cat(seconds, quantile(ratios, c(0.025, 0.975), type = 6), "\n")
