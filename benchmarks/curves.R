# The curves bootstrap with survfit, as in the appendix of Tableman and Stahel.
# Arguments: a CSV of records (person, entry, exit, cause, group), resamples, a day.
# Prints the seconds taken, then the 95% limits of the log odds ratio on that day.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
records <- read.csv(arguments[1])
day <- as.numeric(arguments[3])

rows_of <- split(seq_len(nrow(records)), records$person)
strata <- split(seq_along(rows_of), sapply(rows_of, function(rows) sum(range(records$group[rows]))))

log_odds <- function(group) {
  staying <- survfit(Surv(entry, exit, cause != 0) ~ 1, group, se.fit = FALSE)
  fired <- survfit(Surv(entry, exit, cause == 1) ~ 1, group, se.fit = FALSE)
  incidence <- cumsum(c(1, head(staying$surv, -1)) * fired$n.event / fired$n.risk)
  log(incidence / staying$surv)[findInterval(day, staying$time)]
}

one_resample <- function() {
  people <- unlist(lapply(strata, function(stratum) stratum[sample.int(length(stratum), replace = TRUE)]))
  drawn <- records[unlist(rows_of[people]), ]
  log_odds(drawn[drawn$group == 1, ]) - log_odds(drawn[drawn$group == 0, ])
}

set.seed(1)
seconds <- system.time(ratios <- replicate(as.integer(arguments[2]), one_resample()))[["elapsed"]]
cat(seconds, quantile(ratios, c(0.025, 0.975), type = 6), "\n")
