# mgcv's fit of the free-baseline surface. Prints the seconds of one fit and of one refit.
suppressMessages(library(mgcv))
cells <- read.csv(commandArgs(trailingOnly = TRUE)[1])
model <- cbind(x, n - x) ~ factor(period) + s(t, a, k = 32)
seconds <- function(work) median(replicate(5, system.time(work())[["elapsed"]]))

fit <- gam(model, binomial, cells, method = "REML")
cat(
  seconds(function() gam(model, binomial, cells, method = "REML")),
  seconds(function() gam(model, binomial, cells, sp = fit$sp / 10))
)
