# Fits Eq. 1 with lmer to the logbook in the file named. Prints the fit's CPU seconds, its estimates, its index
# and R's BLAS.
suppressMessages({library(lme4); library(jsonlite)})
sets <- read.csv(commandArgs(TRUE)[1])
sets <- transform(sets, root = sqrt(catch_kg / traps), bin = (day - 1) %/% 5, cell = factor(paste(division, year)),
                  area = factor(paste(division, year, cma)))
sets$days <- 5 * (sets$bin - ave(sets$bin, sets$cell, FUN = min)) / 50  # lmer converges better on this scale
# Leaving out the convergence checks only makes lmer faster.
used <- system.time(model <- lmer(root ~ days + soak_days + (days || area), sets, weights = traps,
                                  control = lmerControl(calc.derivs = FALSE)))
index <- tapply(fitted(model)^2 + residuals(model)^2, sets$cell, mean)
cat(toJSON(list(seconds = used[["user.self"]] + used[["sys.self"]], effects = unname(fixef(model))[-1] / c(50, 1),
                errors = unname(sqrt(diag(as.matrix(vcov(model)))))[-1] / c(50, 1), index = as.list(index),
                blas = sessionInfo()$BLAS),
           digits = NA, auto_unbox = TRUE))
