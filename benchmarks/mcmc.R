# mgcv's gam.mh on the free-baseline surface. Prints its seconds, then the draws of one log odds ratio.
suppressMessages(library(mgcv))
arguments <- commandArgs(trailingOnly = TRUE)
cells <- read.csv(arguments[1])
# gam.mh needs full rank, so two periods leave their intercepts to the constant and the smooth's slope in time.
indicators <- model.matrix(~ factor(period) - 1, cells)
cells$periods <- indicators[, -c(1, ncol(indicators))]
fit <- gam(cbind(x, n - x) ~ periods + s(t, a, k = 32), binomial, cells, method = "REML")

set.seed(1)
seconds <- system.time(run <- gam.mh(fit, ns = as.integer(arguments[3]), rw.scale = as.numeric(arguments[2])))[["elapsed"]]
logits <- run$bs %*% t(model.matrix(fit)[cells$contrast != 0, ])
contrast <- cells$contrast[cells$contrast != 0]  # 1 for the plaintiff, minus its share for each younger band
cat(seconds, logits[, contrast > 0] - log(exp(logits[, contrast < 0]) %*% -contrast[contrast < 0]))
