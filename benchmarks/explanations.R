# The steps of the Explanations page with clogit's exact method, on rows that are already expanded.
# Argument: a folder with the page's download. Prints the processor seconds, then each log odds ratio and its error.
setwd(commandArgs(trailingOnly = TRUE)[1])
script <- parse("steps.R")
eval(script[-length(script)])  # all but the loop that fits
seconds <- system.time(fits <- lapply(models, clogit, method = "exact"))
cat(sum(seconds[1:2]), sapply(fits, function(fit) format(c(coef(fit)[1], sqrt(vcov(fit)[1, 1])), digits = 12)), "\n")
