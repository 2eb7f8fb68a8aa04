# Eq. 16 in mgcv, and its index. The benchmark and the tests' fixture share it.
suppressMessages(library(mgcv))
equation_16 <- cpue ~ lfa + source + s(year) + s(day) + ti(year, day) + s(harvester, bs = "re")

# For a typical harvester, on the day when half of the year's catch is in, at the mix of areas and sources of all trips.
mid_season_index <- function(model, trips) {
  trips$catch <- trips$cpue * (if (is.null(trips$traps)) 1 else trips$traps)
  mix <- aggregate(list(share = rep(1 / nrow(trips), nrow(trips))), trips[c("lfa", "source")], sum)
  rows <- t(sapply(split(trips, trips$year), function(one) {
    one <- one[order(one$day), ]
    day <- one$day[which(cumsum(one$catch) >= sum(one$catch) / 2)[1]]
    new <- cbind(mix, year = one$year[1], day = day, harvester = one$harvester[1])
    drop(mix$share %*% predict(model, new, type = "lpmatrix", discrete = FALSE))
  }))
  rows[, grepl("harvester", colnames(rows))] <- 0
  list(index = unname(exp(drop(rows %*% coef(model)))), log_error = unname(sqrt(rowSums(rows %*% model$Vp * rows))))
}
