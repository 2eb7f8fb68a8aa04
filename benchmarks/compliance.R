# The peer in benchmarks/compliance.py: the same simulation and measures, vectorised over draws.
# Arguments: draws, repeats, then the recruitment series. Prints the best time and each rule's mean TAC.
given <- as.numeric(commandArgs(trailingOnly = TRUE))
recruitment <- given[-(1:2)]

make_rule <- function(family, alpha, beta, closure = 0, pivot = FALSE) {
  x <- c(10000 * alpha, if (pivot) 36000, 41400 * beta, if (family == "proportional") 103400)
  y <- c(0, if (pivot) 0.29, 0.346, if (family == "proportional") 0.45)
  line <- approxfun(x, y, rule = 2)
  function(survey, rising) {
    rate <- line(survey)
    if (closure > 0) rate[survey <= closure] <- 0
    if (family == "step") {
      rate <- rate + (survey > 51700) * (0.016 + 0.02 * rising)
      rate[survey > 61700] <- 0.3979
    }
    rate
  }
}
first <- list(proportional = c(1.9, 1.3), linear = c(1.7, 1.55), step = c(2.2, 1.1))
rules <- unlist(lapply(names(first), function(family) list(
  make_rule(family, first[[family]][1], first[[family]][2]), make_rule(family, 1, 1.1, 28000),
  make_rule(family, 2.4, 1.1, pivot = TRUE), make_rule(family, 1, 1.1, 27000, TRUE))))
rules <- c(rules, make_rule("linear", 1, 1))

run <- function(draws) {
  years <- length(recruitment)
  survival <- 1 - pmin(pmax(rnorm(draws, 0.29, 0.04), 0), 1)
  recruits <- lapply(recruitment, function(median) median * exp(rnorm(draws, 0, 0.1)))
  errors <- lapply(recruitment, function(median) exp(rnorm(draws, 0, 0.1)))
  rising <- lapply(seq_len(years), function(year) if (year > 2) recruits[[year - 1]] >= recruits[[year - 2]] else FALSE)
  lapply(rules, function(rule) {
    biomass <- rep(64518, draws)
    lowest <- Inf; highest <- 0; last <- NA; last_zone <- NULL; moves <- zones <- 0
    risk <- open_risk <- closed <- under <- taken <- changed <- numeric(years)
    for (year in seq_len(years)) {
      zone <- (biomass > 10000) + (biomass >= 41400)
      zones <- zones + tabulate(zone + 1L, 3)
      if (year > 1) moves <- moves + tabulate(3L * last_zone + zone + 1L, 9)
      survey <- biomass * errors[[year]]
      tac <- survey * rule(survey, rising[[year]])
      residual <- pmax.int(biomass * survival - tac, 0)
      below <- residual < 10000; fishing <- tac > 0
      risk[year] <- sum(below); open_risk[year] <- sum(below & fishing); closed[year] <- draws - sum(fishing)
      under[year] <- sum(tac < 5000); taken[year] <- sum(tac)
      if (year > 1) changed[year] <- sum(abs(tac - last))
      lowest <- pmin.int(lowest, tac); highest <- pmax.int(highest, tac)
      biomass <- residual + recruits[[year]]; last <- tac; last_zone <- zone
    }
    list(mean_tac = mean(taken) / draws, risk = risk / draws, open_risk = open_risk / draws, closed = sum(closed) / draws,
         under = sum(under) / draws, lowest = median(lowest), highest = median(highest), zones = zones / draws,
         moves = moves / draws, variability = sum(changed) / sum(taken[-1]))
  })
}

set.seed(1)
seconds <- numeric(given[2])
for (attempt in seq_along(seconds)) seconds[attempt] <- system.time(result <- run(given[1]))[["elapsed"]]
cat(min(seconds), sapply(result, `[[`, "mean_tac"))
