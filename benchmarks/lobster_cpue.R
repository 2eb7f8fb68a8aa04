# Arguments: a file of trips, and lobster_index.R. Prints the CPU seconds of a fit by bam, its index, the errors
# and R's BLAS.
suppressMessages(library(jsonlite))
arguments <- commandArgs(TRUE)
source(arguments[2])
trips <- read.csv(arguments[1], colClasses = c(lfa = "factor", source = "factor", harvester = "factor"))
used <- system.time(model <- bam(equation_16, quasipoisson(), trips, discrete = TRUE))
cat(toJSON(c(seconds = used[["user.self"]] + used[["sys.self"]], blas = sessionInfo()$BLAS,
             mid_season_index(model, trips)), digits = NA, auto_unbox = TRUE))
