# The steps of a hiring case with clogit's exact method: the group within requisitions, then with experience.
# Argument: a simulated log. Prints the processor seconds, then each log odds ratio and its error.
library(survival)
log <- read.csv(commandArgs(trailingOnly = TRUE)[1])
log <- log[log$Disposition != "Withdrew" & log$Race %in% c("Black", "White"), ]
log$offer <- log$Last.Stage == "Offer"
log$black <- log$Race == "Black"
models <- c(offer ~ black + strata(Requisition), offer ~ black + Experience + strata(Requisition))
seconds <- system.time(fits <- lapply(models, clogit, data = log, method = "exact"))
cat(sum(seconds[1:2]), sapply(fits, function(fit) format(c(coef(fit)[1], sqrt(vcov(fit)[1, 1])), digits = 12)), "\n")
