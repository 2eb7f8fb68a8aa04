# Arguments: a file of trips, and lobster_index.R. Prints the CPU seconds of a fit by bam, its index and the errors.
suppressMessages(library(jsonlite))
arguments <- commandArgs(TRUE)
source(arguments[2])
trips <- read.csv(arguments[1], colClasses = c(lfa = "factor", source = "factor", harvester = "factor"))
used <- system.time(model <- bam(equation_16, quasipoisson(), trips, discrete = TRUE))
cat(toJSON(c(seconds = used[["user.self"]] + used[["sys.self"]], mid_season_index(model, trips)), digits = NA,
           auto_unbox = TRUE))
