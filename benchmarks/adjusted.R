# mgcv's fit of the adjusted surface, with an intercept for each risk set. Prints its processor seconds.
suppressMessages(library(mgcv))
cells <- read.csv(commandArgs(trailingOnly = TRUE)[1])
terms <- c("factor(risk_set)", grep("^z", names(cells), value = TRUE), "s(t, a, k = 32)")
model <- reformulate(terms, quote(cbind(x, n - x)))
seconds <- system.time(gam(model, binomial, cells, method = "REML"))
cat(seconds[["user.self"]] + seconds[["sys.self"]])
